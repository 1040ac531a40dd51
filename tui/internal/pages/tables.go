package pages

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/query"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
)

func (p *practice) tables() []*query.Table {
	if p.sql.Schema == nil {
		return nil
	}
	return p.sql.Schema.Tables
}

func inPrimaryKey(table *query.Table, column int) bool {
	return table.HasPrimary && slices.Contains(table.Keys[0], column)
}

// outline gives each table as name(column*, column), with a star on the primary key.
func (p *practice) outline(width int) [][]string {
	var blocks [][]string
	for _, table := range p.tables() {
		names := make([]string, len(table.Columns))
		for i, column := range table.Columns {
			if names[i] = column.SQLName; inPrimaryKey(table, i) {
				names[i] += "*"
			}
		}
		name := cells.Clean(table.Name)
		lines := cells.Wrap(name+"("+strings.Join(names, ", ")+")", width)
		if len(lines) > 1 {
			rest := strings.TrimPrefix(name+"("+cells.Clean(strings.Join(names, ", "))+")", lines[0])
			lines = append(lines[:1], cells.Hang("  ", cells.Wrap(strings.TrimSpace(rest), width-2))...)
		}
		if rest, found := strings.CutPrefix(lines[0], name); found {
			lines[0] = p.app.theme.Accent.Render(name) + rest
		}
		blocks = append(blocks, lines)
	}
	return blocks
}

// showTables opens the question and the schema.
func (p *practice) showTables() tea.Cmd {
	p.app.push(&reader{app: p.app, title: "Tables: " + p.problem.Pack.Title, opener: keymap.Schema, content: p.describeTables})
	if len(p.samples.tables) < len(p.tables()) {
		p.closeResult() // a slow run would hold the rows up
	}
	return p.fetchSamples()
}

func (p *practice) describeTables(width int) []string {
	theme := p.app.theme
	lines := p.question(width)
	if p.samples.err != nil {
		lines = append(lines, styles.Each(theme.Warning, cells.Wrap("! No sample rows: "+p.samples.err.Error(), width))...)
	}
	for i, table := range p.tables() {
		blocks := [][]string{describeColumns(theme, table, width)}
		if i < len(p.samples.tables) {
			blocks = append(blocks, cells.Hang("  ", components.Table(theme, "", p.samples.tables[i], "")))
		}
		lines = slices.Concat(lines, []string{"", theme.Accent.Render(cells.Clean(table.Name))}, cells.Flow(blocks, width))
	}
	return lines
}

func describeColumns(theme *styles.Theme, table *query.Table, width int) []string {
	list := func(t *query.Table, columns []int) string {
		names := make([]string, len(columns))
		for i, c := range columns {
			names[i] = t.Columns[c].SQLName
		}
		return "(" + strings.Join(names, ", ") + ")"
	}
	var names, types, remarks, constraints []string
	for i, column := range table.Columns {
		remark := ""
		if !column.NotNull {
			remark = "may be NULL"
		}
		if inPrimaryKey(table, i) {
			remark = "* primary key"
		}
		names, types, remarks = append(names, cells.Clean(column.SQLName)), append(types, typeName(column.Type)), append(remarks, remark)
	}
	for i, key := range table.Keys {
		if i > 0 || !table.HasPrimary {
			constraints = append(constraints, list(table, key)+" is unique")
		}
	}
	for _, key := range table.ForeignKeys {
		constraints = append(constraints, list(table, key.Columns)+" → "+key.Parent.Name+list(key.Parent, key.ParentColumns))
	}
	lines := cells.Beside(names, cells.Widest(names), "  ", styles.Each(theme.Dim, cells.Beside(types, cells.Widest(types), "  ", remarks)))
	for _, constraint := range constraints {
		lines = append(lines, cells.Wrap(constraint, width-2)...)
	}
	return cells.Hang("  ", lines)
}

func typeName(t query.Type) string {
	if t.Kind == query.Numeric && t.Precision > 0 {
		return fmt.Sprintf("numeric(%d,%d)", t.Precision, t.Scale)
	}
	return [...]string{
		query.Bool: "boolean", query.Int: "integer", query.Numeric: "numeric", query.Float: "float", query.Text: "text",
		query.Date: "date", query.Timestamp: "timestamp", query.Time: "time", query.Interval: "interval",
	}[t.Kind]
}
