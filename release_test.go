package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// release is the commit that speed is compared with.
const release = "40749d7"

// BenchmarkAgainstRelease gives the same learners' queries to this program and to the release, at the same time,
// so that both meet the same load. The corpora must lie beside the checkout.
func BenchmarkAgainstRelease(b *testing.B) {
	requests, dir := batchOf(b, "course", "leetcode", "bombay"), b.TempDir()
	for _, command := range [][]string{
		{"go", "build", "-o", filepath.Join(dir, "now"), "."},
		{"git", "archive", "--prefix=source/", "-o", filepath.Join(dir, "source.tar"), release},
		{"tar", "-C", dir, "-xf", filepath.Join(dir, "source.tar")},
		{"go", "-C", filepath.Join(dir, "source"), "build", "-o", filepath.Join(dir, "release"), "."},
	} {
		if out, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
			b.Fatalf("%v: %v\n%s", command, err, out)
		}
	}
	for b.Loop() {
		var seconds [2]float64
		var both sync.WaitGroup
		for i, program := range []string{"release", "now"} {
			both.Go(func() {
				batch := exec.Command(filepath.Join(dir, program), "check", "--batch")
				batch.Stdin = bytes.NewReader(requests)
				if err := batch.Run(); err != nil {
					b.Errorf("%s: %v", program, err)
					return
				}
				seconds[i] = (batch.ProcessState.UserTime() + batch.ProcessState.SystemTime()).Seconds()
				b.ReportMetric(seconds[i], program+"-cpu-s")
			})
		}
		both.Wait()
		b.ReportMetric(seconds[1]/seconds[0], "now/release")
	}
}

func batchOf(b *testing.B, corpora ...string) []byte {
	var requests bytes.Buffer
	for _, name := range corpora {
		content, err := os.ReadFile("../shared/corpus/" + name + ".json")
		if err != nil {
			b.Skip(err)
		}
		var corpus struct {
			Dialect  string
			Problems []struct {
				Schema, Target string
				Cases          []struct{ Query string }
			}
		}
		if err := json.Unmarshal(content, &corpus); err != nil {
			b.Fatal(err)
		}
		for _, p := range corpus.Problems {
			for _, c := range p.Cases {
				request := map[string]string{"dialect": corpus.Dialect, "schema": p.Schema, "target": p.Target, "query": c.Query}
				if err := json.NewEncoder(&requests).Encode(request); err != nil {
					b.Fatal(err)
				}
			}
		}
	}
	return requests.Bytes()
}
