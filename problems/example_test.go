package problems_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"qrhint/problems"
	"qrhint/tutor"
)

func ExampleBuiltin() {
	checker := tutor.NewChecker()
	defer checker.Close()

	for _, problem := range problems.Course(problems.Builtin()) {
		if problem.ID == "beers/rank" {
			fmt.Println(problem.Title)
			fmt.Println(checker.Check(context.Background(), problem.Tutor(), problem.Wrong[0]).Verdict)
		}
	}
	// Output:
	// Rank Amy's bars
	// incorrect
}

func ExampleLoad() {
	parent, err := os.MkdirTemp("", "packs")
	if err != nil {
		fmt.Println(err)
		return
	}
	defer func() { _ = os.RemoveAll(parent) }()
	dir := filepath.Join(parent, "lab1")
	if err := problems.Create(dir, "postgres"); err != nil {
		fmt.Println(err)
		return
	}

	pack, err := problems.Load(dir)
	if err != nil {
		fmt.Println(err)
		return
	}
	checker := tutor.NewChecker()
	defer checker.Close()
	faults, _ := pack.Problems[0].Check(context.Background(), checker)
	fmt.Println(pack.Problems[0].ID, "has", len(faults), "faults")
	// Output: lab1/long-books has 0 faults
}
