package problems

// dataFile is a part of Pack.Data.
type dataFile struct{ name, sql string }

func (f folder) loadData(pack *Pack) error {
	text, err := f.read("data.sql")
	pack.Data = text
	pack.dataFiles = []dataFile{{f.name("data.sql"), text}}
	return err
}
