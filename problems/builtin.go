package problems

import (
	"embed"
	"io/fs"
	"sync"
)

//go:embed builtin
var builtinFiles embed.FS

// builtinIDs is in the order in which a topic's problems of one difficulty are met.
var builtinIDs = []string{"shop", "beers", "company", "papers", "events"}

// Builtin returns the packs of the built-in course.
func Builtin() []*Pack { return builtinPacks() }

var builtinPacks = sync.OnceValue(func() []*Pack {
	var packs []*Pack
	for _, id := range builtinIDs {
		pack := must(builtinFolder("builtin/" + id).load())
		pack.topics = nil
		for _, lesson := range builtinLessons() {
			pack.topics = append(pack.topics, lesson.topic)
		}
		packs = append(packs, pack)
	}
	return packs
})

var builtinLessons = sync.OnceValue(func() []lesson { return must(builtinFolder("builtin").lessons()) })

func builtinFolder(dir string) folder {
	return folder{files: must(fs.Sub(builtinFiles, dir)), dir: dir}
}

// must is for embedded files, which the tests load: a failure is a fault of the build, not of any input.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
