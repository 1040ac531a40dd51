package cli

import (
	"runtime/debug"
	"strings"

	"qrhint/solver"
)

// release is the one place of the version number; scripts/dist reads it from --version.
const release = "0.1.0"

// version names the release, the commit if the build knew it, and the Z3 that is linked in.
func version() string {
	text := release
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			if setting.Key == "vcs.revision" {
				text += " (" + setting.Value[:min(len(setting.Value), 7)] + ")"
			}
		}
	}
	return text + ", with Z3 " + strings.TrimPrefix(solver.Version(), "Z3 ")
}
