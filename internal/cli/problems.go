package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"qrhint/internal/packset"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/problems"
)

const packFlag = "pack"

func packNames(cmd *cobra.Command) []string {
	names, _ := cmd.Flags().GetStringArray(packFlag) // a command without the flag has none
	return names
}

// loadPacks returns the packs that --pack names, or else the built-in ones.
func loadPacks(cmd *cobra.Command) ([]*problems.Pack, error) {
	packs, err := packset.Load(packNames(cmd))
	warnOfPacks(packs)
	return packs, err
}

func warnOfPacks(packs []*problems.Pack) {
	for _, pack := range packs {
		warn(pack.Warnings)
	}
}

// loadPack reads the pack in a folder or, if there is no such folder, returns the built-in pack with that id.
func loadPack(name string) (*problems.Pack, error) { return packset.One(name) }

// findProblem finds a problem by its id, which may lack the pack's where that leaves no doubt. The names are
// those by which the user gave the packs: none for the built-in course.
func findProblem(packs []*problems.Pack, names []string, id string) (*problems.Problem, error) {
	wanted := strings.ToLower(id)
	var matches []*problems.Problem
	var near []string
	for _, problem := range problems.Course(packs) {
		if problem.ID == wanted || strings.HasSuffix(problem.ID, "/"+wanted) {
			matches = append(matches, problem)
		}
		if strings.Contains(problem.ID, wanted[strings.LastIndex(wanted, "/")+1:]) {
			near = append(near, problem.ID)
		}
	}
	if len(matches) == 1 {
		return matches[0], nil
	}
	list := "qrhint list"
	for _, name := range names {
		list += " --pack " + shellWord(name)
	}
	advice := `"` + list + `" prints them.`
	if len(near) > 0 && len(near) <= 5 {
		advice = "did you mean " + strings.Join(near, " or ") + "?"
	}
	if len(names) == 0 && !slices.ContainsFunc(packs, func(p *problems.Pack) bool { return strings.HasPrefix(wanted, p.ID+"/") }) {
		advice += " For a pack that is not built in, add --pack with its folder."
	}
	return nil, fmt.Errorf("no problem has the id %q; %s", id, strings.TrimSuffix(advice, "."))
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./:+-]+$`)

// shellWord spells an argument for a command that the user may copy.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(oneLine(text), "'", `'\''`) + "'"
}

// completeProblem completes a first argument with the ids of the problems.
func completeProblem(cmd *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	packs, err := loadPacks(cmd)
	if err != nil || len(args) > 0 || cmd.Flags().Changed("schema") {
		return nil, cobra.ShellCompDirectiveDefault
	}
	var ids []cobra.Completion
	for _, problem := range problems.Course(packs) {
		ids = append(ids, cobra.CompletionWithDesc(problem.ID, problem.Title))
	}
	return ids, cobra.ShellCompDirectiveNoFileComp
}

// problemFiles is the flags that give one problem with no pack.
type problemFiles struct {
	schema  string
	targets []string
	dialect string
}

func (f *problemFiles) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.schema, "schema", "", "`FILE` of CREATE TABLE statements, a dump, or a database of SQLite's")
	cmd.Flags().StringArrayVar(&f.targets, "target", nil, "`FILE` with a right query (repeat it for other solutions)")
	addDialectFlag(cmd, &f.dialect)
}

func addDialectFlag(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "dialect", dialect.Default.Name, "`NAME` of the SQL dialect: "+dialect.Choices())
	completeFlag(cmd, "dialect", dialect.AllNames()...)
}

// parseDialect takes a name in any case.
func parseDialect(name string) (*dialect.Dialect, error) { return dialect.Named(strings.ToLower(name)) }

// given reports whether the problem comes from files rather than from a pack.
func (f *problemFiles) given() bool { return f.schema != "" || len(f.targets) > 0 }

// schemaDialect is that of --dialect, which a database file makes needless.
func (f *problemFiles) schemaDialect(cmd *cobra.Command) (*dialect.Dialect, error) {
	if !cmd.Flags().Changed("dialect") && ddl.IsDatabaseFile(f.schema) {
		return dialect.SQLite, nil
	}
	return parseDialect(f.dialect)
}

// load makes the problem, and tells of the constraints that cannot be honoured.
func (f *problemFiles) load(cmd *cobra.Command) (*problems.Problem, error) {
	if f.schema == "" || len(f.targets) == 0 {
		return nil, usageError(cmd, "--schema and --target go together")
	}
	d, err := f.schemaDialect(cmd)
	if err != nil {
		return nil, err
	}
	problem, err := problems.LoadSingle(d.Name, f.schema, f.targets)
	if err == nil {
		warn(problem.Pack.Warnings)
	}
	return problem, err
}
