package ddl_test

import (
	"fmt"
	"strings"
	"testing"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

func TestColumnsTakeTheNearestCollation(t *testing.T) {
	my, pg := dialect.MySQL, dialect.Postgres
	for _, c := range []struct {
		d       *dialect.Dialect
		text    string
		want    collation.Rules
		warning string
	}{
		{my, "create table t (a text)", collation.Unicode, ""},
		{dialect.MariaDB, "create table t (a text) charset = utf8mb4", collation.General, ""},
		{my, "create table t (a text) default charset = latin1", collation.Swedish, ""},
		{my, "create table t (a text character set utf8mb4) default charset = latin1", collation.Unicode, ""},
		{my, "create table t (a varchar(3) binary)", collation.PaddedBytes, ""},
		{my, "create table t (a nvarchar(3)) collate utf8mb4_bin", collation.General, ""},
		{my, "create table t (n int) collate 'utf8mb4_0900_as_cs'; alter table t add a text", collation.Cased, ""},
		{my, "create schema if not exists s default character set utf8; create table t (a text)", collation.General, ""},
		{my, "create database s /*!40100 default character set utf8mb4 collate utf8mb4_unicode_ci */; create table t (a text)", collation.PaddedUnicode, ""},
		{my, "create table t (a text collate utf8mb4_turkish_ci)", collation.PaddedUnicode, "followed only in part"},
		{pg, `create table t (a text collate pg_catalog."en_US.utf8")`, collation.Language, ""},
		{pg, `create table t (a text collate pg_catalog."default")`, collation.Bytes, ""},
		{pg, `create domain d as text collate "de-x-icu"; create table t (a d)`, collation.Language, ""},
		{pg, `create table t (a text collate "sv-SE-x-icu")`, collation.Language, "followed only in part"},
		{pg, "create table t (a text collate ignoring_case)", collation.Bytes, "is ignored"},
	} {
		schema, _ := readScript(t, c.text, c.d)
		columns, warnings := schema.Tables[0].Columns, strings.Join(schema.Warnings, "")
		if got := columns[len(columns)-1].Type.Collation.Rules; got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got the rules %d and %q", c.text, got, warnings)
		}
	}
}

func TestInvisibleColumnsNeedTheirNames(t *testing.T) {
	schema, db := readScript(t, `create table t (a int, b int default 7 /*!80023 invisible */, y year, unique index u (a asc) visible);
		alter table t add unique index v (y) invisible; insert into t values (1, 69)`, dialect.MySQL)
	if got := ddl.Inserts(schema, db); !strings.Contains(got, "t (a, b, y) VALUES (1, 7, 2069)") || len(schema.Tables[0].Keys) != 2 {
		t.Errorf("got %s with the keys %v", got, schema.Tables[0].Keys)
	}
}

func TestNotNullConstraintsOfPostgreSQL18(t *testing.T) {
	schema, _ := readScript(t, `create table t (a int constraint t_a not null, b int not null no inherit, c int, d int, e int, f int, not null c,
		constraint t_d not null d no inherit); alter table only t add constraint t_e not null e; alter table t add constraint t_f not null f not valid`, dialect.Postgres)
	var got []bool
	for _, column := range schema.Tables[0].Columns {
		got = append(got, column.NotNull)
	}
	if fmt.Sprint(got) != "[true true true true true false]" || len(schema.Warnings) != 1 {
		t.Errorf("got %v and %q", got, schema.Warnings)
	}
}

func TestSourceIsRefusedByName(t *testing.T) {
	_, err := ddl.ParseSchema("create table t (a int);\nsource load_t.dump ;", dialect.MySQL)
	if err == nil || !strings.Contains(err.Error(), "source reads another file") {
		t.Errorf("got %v", err)
	}
}
