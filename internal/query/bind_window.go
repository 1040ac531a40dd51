package query

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v6"
)

// The bits of the parser's frame options. Each start has its end in the next higher bit.
const (
	frameGiven              = 0x1
	frameRows               = 0x4
	frameGroups             = 0x8
	frameUnboundedPreceding = 0x20
	frameUnboundedFollowing = 0x80
	framePreceding          = 0x800
	frameFollowing          = 0x2000
	frameExclusions         = 0x38000
)

// declareWindows records a block's WINDOW clause in its scope.
func (b *binder) declareWindows(nodes []*pg.Node, sc *scope) {
	for _, node := range nodes {
		def := node.GetWindowDef()
		name := b.at(def.Location) - 2
		b.names[name] = true
		if sc.windowIndex(def.Name) >= 0 {
			panic(Invalidf(CodeDuplicateName, b.Span(name, name), "WINDOW defines %q twice", def.Name).named(def.Name))
		}
		sc.windows = append(sc.windows, def)
	}
}

func (sc *scope) windowIndex(name string) int {
	return slices.IndexFunc(sc.windows, func(def *pg.WindowDef) bool { return def.Name == name })
}

// window binds an OVER clause or an entry of WINDOW.
func (b *binder) window(def *pg.WindowDef, span Span, sc *scope) *Window {
	first := b.at(def.Location)
	text := b.Span(first, b.Skip(first)-1)
	refuse := func(message string) { panic(Invalidf(CodeWindow, text, "%s", message)) }
	w := &Window{}
	bare := b.Word(first) != "("
	if base := def.Refname; base != "" || bare {
		if bare {
			base = def.Name
		}
		i := sc.windowIndex(base)
		if i < 0 {
			panic(Invalidf(CodeWindow, text, "there is no window %q", base).named(base))
		}
		earlier := *sc
		earlier.windows = sc.windows[:i]
		if w = b.window(sc.windows[i], span, &earlier); bare {
			return w
		}
		if def.PartitionClause != nil || def.OrderClause != nil && w.OrderBy != nil || sc.windows[i].FrameOptions&frameGiven != 0 {
			refuse("a window that builds on another can only add an order or a frame that the other lacks")
		}
	}
	sc = sc.in("OVER")
	for _, node := range def.PartitionClause {
		b.checkWindowKey(node, sc)
		w.PartitionBy = append(w.PartitionBy, b.settle(b.expr(node, sc)))
	}
	for _, node := range def.OrderClause {
		b.checkWindowKey(node.GetSortBy().Node, sc)
	}
	w.OrderBy = append(w.OrderBy, b.sortKeys(def.OrderClause, sc)...)
	options := def.FrameOptions
	switch {
	case options&frameExclusions != 0:
		panic(NotSupported(text, "EXCLUDE in a window's frame"))
	case options&frameRows != 0:
		w.Mode = FrameRows
	case options&frameGroups != 0 && w.OrderBy == nil:
		refuse("a frame of GROUPS needs ORDER BY")
	case options&frameGroups != 0:
		w.Mode = FrameGroups
	case (def.StartOffset != nil || def.EndOffset != nil) && len(w.OrderBy) != 1:
		refuse("a RANGE with an offset needs exactly one sort key")
	}
	w.Span, w.Start, w.End = span, b.frameBound(options, def.StartOffset, w, sc), b.frameBound(options>>1, def.EndOffset, w, sc)
	return w
}

func (b *binder) frameBound(options int32, offset *pg.Node, w *Window, sc *scope) FrameBound {
	bound := FrameBound{Kind: CurrentRow}
	switch {
	case options&frameUnboundedPreceding != 0:
		bound.Kind = UnboundedPreceding
	case options&frameUnboundedFollowing != 0:
		bound.Kind = UnboundedFollowing
	case options&framePreceding != 0:
		bound.Kind = Preceding
	case options&frameFollowing != 0:
		bound.Kind = Following
	}
	if offset == nil {
		return bound
	}
	want := bigintType
	if w.Mode == FrameRange {
		if want = w.OrderBy[0].Expr.Type; !want.Kind.IsNumber() && want.Kind != Text && want.Kind != Bool {
			want = Type{Kind: Interval}
		}
	}
	e := b.expr(offset, &scope{parent: sc.parent, clause: "a frame"})
	if isOpen(e) {
		e = b.convert(e, want)
	}
	v, constant := constantNumber(e)
	if !e.Type.Kind.SameFamily(want.Kind) || want.Kind == Text || want.Kind == Bool || constant && v.Sign() < 0 {
		panic(Invalidf(CodeWindow, e.Span, "this cannot be the offset of the window's frame").about(e))
	}
	if e.Op != OpConst {
		panic(NotSupported(e.Span, "a frame's offset that is not a constant"))
	}
	bound.Offset = e
	return bound
}
