package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"testing"

	"qrhint/problems"
)

// BenchmarkGrade has the real program grade 1,000 files: for each problem of a built-in pack, its solutions and
// its wrong queries in turn. Each file opens with its student's name, so that no two are the same text.
func BenchmarkGrade(b *testing.B) {
	const submissions = 1000
	for _, pack := range problems.Builtin() {
		b.Run(pack.ID, func(b *testing.B) {
			dir := b.TempDir()
			for n := range submissions {
				student, problem := n/len(pack.Problems), pack.Problems[n%len(pack.Problems)]
				queries := slices.Concat(problem.Solutions, problem.Wrong)
				text := fmt.Sprintf("-- student %d\n%s\n", student, queries[student%len(queries)])
				name := fmt.Sprintf("student%d_%s.sql", student, path.Base(problem.ID))
				if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
					b.Fatal(err)
				}
			}
			for b.Loop() {
				var book, said bytes.Buffer
				grade := exec.Command("qrhint", "grade", pack.ID, dir)
				grade.Stdout, grade.Stderr = &book, &said
				if err := grade.Run(); err != nil || bytes.Contains(said.Bytes(), []byte("not checked")) {
					b.Fatalf("%v: %s", err, &said)
				}
				b.ReportMetric((grade.ProcessState.UserTime() + grade.ProcessState.SystemTime()).Seconds(), "cpu-s/op")
			}
		})
	}
}
