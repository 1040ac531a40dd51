package progress

import (
	"path/filepath"
	"testing"
)

func TestCloseTwiceKeepsWhatWasSaved(t *testing.T) {
	dir := t.TempDir()
	local := OpenLocal(dir)
	local.SaveDraft("p", "kept")
	check(t, local.Close())
	check(t, local.Close())
	records, err := ReadLocal(dir)
	check(t, err)
	equal(t, "the draft", records["p"].Draft, "kept")
}

func TestClosedStoreGivesErrors(t *testing.T) {
	s := open(t, filepath.Join(t.TempDir(), "class.db"))
	ada := learner(t, s, "ada")
	check(t, s.Close())
	check(t, s.Close())
	ada.SaveDraft("p", "too late")
	if err := s.Flush(t.Context()); err == nil {
		t.Error("a closed store claims to have saved a draft")
	}
	if _, err := s.Lab(t.Context()); err == nil {
		t.Error("a closed store claims to have read the lab")
	}
}
