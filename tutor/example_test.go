package tutor_test

import (
	"context"
	"fmt"

	"qrhint/tutor"
)

var cheapBars = tutor.Problem{
	Schema:    "CREATE TABLE serves (bar text PRIMARY KEY, price int NOT NULL)",
	Data:      "INSERT INTO serves VALUES ('Anchor', 3), ('Bell', 5)",
	Solutions: []string{"SELECT bar FROM serves WHERE price <= 3"},
}

func ExampleChecker_Check() {
	checker := tutor.NewChecker()
	defer checker.Close()

	text := "SELECT bar FROM serves WHERE price < 3"
	report := checker.Check(context.Background(), cheapBars, text)
	fmt.Println(report.Verdict, "in", report.Stage)
	for _, site := range report.Sites {
		fmt.Println("look at:", text[site.Start:site.End])
	}
	fmt.Println(report.Fixed)
	fmt.Println(checker.Check(context.Background(), cheapBars, report.Fixed).Verdict)
	// Output:
	// incorrect in WHERE
	// look at: price < 3
	// SELECT bar FROM serves WHERE price <= 3
	// correct
}

func ExampleChecker_Run() {
	checker := tutor.NewChecker()
	defer checker.Close()

	table, err := checker.Run(context.Background(), cheapBars, "SELECT bar, price FROM serves ORDER BY price DESC")
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(table.Columns)
	for _, row := range table.Rows {
		fmt.Println(row.Cells[0].Text, row.Cells[1].Text)
	}
	// Output:
	// [bar price]
	// Bell 5
	// Anchor 3
}

func ExampleReport_UpTo() {
	checker := tutor.NewChecker()
	defer checker.Close()

	report := checker.Check(context.Background(), cheapBars, "SELECT bar FROM serves WHERE price < 3")
	for _, rung := range []tutor.Rung{tutor.RungSites, tutor.RungShape, tutor.RungFix} {
		site := report.UpTo(rung).Sites[0]
		fmt.Printf("shape %q, fix %q\n", site.Shape, site.Fix)
	}
	// Output:
	// shape "", fix ""
	// shape "price ▢comparison 3", fix ""
	// shape "price ▢comparison 3", fix "price <= 3"
}
