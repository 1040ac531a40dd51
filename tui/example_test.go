package tui_test

import (
	"context"
	"fmt"
	"regexp"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"qrhint/tui"
)

// A program runs the model with tea.NewProgram(model).Run(). This one draws its first frame by hand.
func ExampleNew() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	model := tui.New(ctx, tui.Config{Start: "beers/rank"})

	model.Init()
	model, _ = model.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	fmt.Println(regexp.MustCompile(`Rank \S+ bars`).FindString(ansi.Strip(model.View().Content)))
	// Output: Rank Amy's bars
}
