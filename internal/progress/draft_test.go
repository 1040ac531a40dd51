package progress

import "testing"

func TestDraftStampShowsAnotherProgramsEdit(t *testing.T) {
	dir := t.TempDir()
	idle, busy := OpenLocal(dir), OpenLocal(dir)
	defer func() { _, _ = idle.Close(), busy.Close() }()
	for _, text := range []string{"SELECT", "SELECT 1"} {
		before := idle.store.draftStamp(t.Context(), idle.id)
		busy.SaveDraft("p", text)
		if err := busy.store.Flush(t.Context()); err != nil {
			t.Fatal(err)
		}
		if idle.store.draftStamp(t.Context(), idle.id) == before {
			t.Errorf("%q left the stamp as it was", text)
		}
	}
}
