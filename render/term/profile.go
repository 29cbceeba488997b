package term

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/px64/px64/assets"
)

// A Profile says what a terminal is taken to show until it has been asked. The zero
// Profile is a modern terminal with the game's own palette.
type Profile struct {
	Depth   Depth
	ASCII   bool           // the terminal does not read UTF-8
	Palette assets.Palette // the zero Palette stands for [assets.CGA]
	// FixedDepth keeps Depth, whatever the terminal says it has.
	FixedDepth bool
	// Graphics is the first choice for [Terminal.SetGraphics].
	Graphics Graphics

	multiplexer bool // it seems to be tmux or screen
	console     bool // it may print the escape sequences that it does not know
}

// The values of TERM that stand for fewer than 256 colours. tcell's terminfo is not
// asked, because a lookup there reads the process's environment and alters a shared table.
const (
	monochrome    = `^((dec-)?vt\d+(-am|-24)?|wy(se)?\d.*|eterm|hpterm|sun[12]?)$`
	eightColors   = `^(linux|ansi)$`
	sixteenColors = `-(16|88)color|^(xterm(-debian)?|screen|tmux|rxvt(-unicode|-color)?|st(term)?|` +
		`aixterm|beterm|cygwin|dtterm|eterm-color|gnome|konsole|kterm|pcansi|xfce)$`
)

// Detect works out a terminal's profile from its environment variables: TERM,
// COLORTERM, NO_COLOR, TMUX, STY and the locale. It fails for a terminal that cannot draw.
func Detect(getenv func(name string) string) (Profile, error) {
	name := getenv("TERM")
	if name == "" || name == "dumb" {
		return Profile{}, fmt.Errorf("the terminal's type is TERM=%q, which cannot draw: set TERM, to xterm-256color for most", name)
	}
	p := Profile{Depth: Colors256, console: strings.HasPrefix(name, "linux") || strings.HasPrefix(name, "vt")}
	inTmux := getenv("TMUX") != "" || strings.HasPrefix(name, "tmux")
	inScreen := getenv("STY") != "" || strings.HasPrefix(name, "screen") && !inTmux
	p.multiplexer = inTmux || inScreen
	is := func(pattern string) bool { // the first test spares most terminals the time to compile it
		return !strings.HasSuffix(name, "-256color") && regexp.MustCompile(pattern).MatchString(name)
	}
	switch declared := getenv("COLORTERM"); {
	case getenv("NO_COLOR") != "":
		p.Depth, p.FixedDepth = NoColor, true
	case is(monochrome):
		p.Depth = NoColor
	case declared == "truecolor" || declared == "24bit" || strings.HasSuffix(name, "-direct"):
		if !inScreen { // which inherits COLORTERM, and drops true colours
			p.Depth = TrueColor
		}
	case is(eightColors):
		p.Depth = Colors8
	case is(sixteenColors):
		p.Depth = Colors16
	}

	// No locale at all is usual in containers and on Windows, whose terminals are UTF-8.
	locale := strings.ToLower(cmp.Or(getenv("LC_ALL"), getenv("LC_CTYPE"), getenv("LANG")))
	utf8 := strings.Contains(locale, "utf-8") || strings.Contains(locale, "utf8")
	p.ASCII = !utf8 && (locale == "c" || locale == "posix" || strings.Contains(locale, "."))
	return p, nil
}
