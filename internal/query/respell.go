package query

func (s *syntax) respell(_ string, r stretch, _ bool) string {
	panic(unsupported(s.cover(r), "MySQL's dialect"))
}
