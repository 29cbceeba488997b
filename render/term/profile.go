package term

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"

	"github.com/gdamore/tcell/v2/terminfo"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/config"
)

// A Profile is what a terminal can show.
type Profile struct {
	Depth   Depth
	ASCII   bool // the locale is not UTF-8
	Palette assets.Palette

	basic bool // a console, which may print the sequences that it does not know
}

// PaletteOf returns the colours that a setting stands for.
func PaletteOf(setting config.Palette) assets.Palette {
	palette := assets.CGA()
	copy(palette[:], setting.Colors)
	return palette
}

// detect reads a profile from the environment.
func detect(getenv func(string) string) (Profile, error) {
	name := getenv("TERM")
	if name == "" && runtime.GOOS == "windows" {
		name = "xterm-direct"
	}
	if name == "" || name == "dumb" {
		return Profile{}, fmt.Errorf("the terminal's type is TERM=%q, which cannot draw: set TERM, to xterm-256color for most", name)
	}
	p := Profile{Depth: Colors16, basic: strings.HasPrefix(name, "linux") || strings.HasPrefix(name, "vt")}

	// A terminal that tcell does not know is surely newer than those that it does.
	colors := 256
	if info, err := terminfo.LookupTerminfo(name); err == nil && !strings.Contains(name, "256color") {
		colors = info.Colors
	}
	switch declared := getenv("COLORTERM"); {
	case getenv("NO_COLOR") != "" || colors < 8:
		p.Depth = NoColor
	case declared == "truecolor" || declared == "24bit" || strings.HasSuffix(name, "-direct"):
		p.Depth = TrueColor
	case colors >= 256 && !strings.Contains(name, "16color"):
		p.Depth = Colors256
	case p.basic || name == "ansi": // the others that claim eight have the bright ones too
		p.Depth = Colors8
	}

	// No locale at all is usual in containers and on Windows, whose terminals are UTF-8.
	locale := strings.ToLower(cmp.Or(getenv("LC_ALL"), getenv("LC_CTYPE"), getenv("LANG")))
	utf8 := strings.Contains(locale, "utf-8") || strings.Contains(locale, "utf8")
	p.ASCII = !utf8 && (locale == "c" || locale == "posix" || strings.Contains(locale, "."))
	return p, nil
}
