package config

import (
	"encoding/hex"
	"fmt"
	"image/color"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/render/term"
	"github.com/px64/px64/render/ui"
)

// An option is one key at the top of the file. Its values are TOML text.
type option struct {
	key    string
	help   string // the comment above it in a new file
	want   string // what a right value is like, for errors
	parse  func(s *Settings, value string) bool
	format func(s Settings) string
}

var options = []option{
	{
		key:    "name",
		help:   "What other players call you.",
		want:   fmt.Sprintf("1 to %d printable characters in quotes", MaxName),
		parse:  parseName,
		format: func(s Settings) string { return encode(s.Name) },
	},
	{
		key:    "char",
		help:   "Your character: a CP437 code from 0 to 255. 1 and 2 are faces.",
		want:   "a number from 0 to 255, without quotes",
		parse:  func(s *Settings, v string) bool { return decode(v, &s.Look.Char) },
		format: func(s Settings) string { return fmt.Sprint(s.Look.Char) },
	},
	{
		key: "color",
		help: `Your colour: "auto" for one that goes with your name, or two hexadecimal digits` + "\n" +
			"as in 0x1F: the background, then the foreground.\n" +
			"0 black  1 blue  2 green  3 cyan  4 red  5 magenta  6 yellow  7 grey\n" +
			"8 to F are the same, but bright.",
		want:   `a number from 0x00 to 0xFF, without quotes, or "auto"`,
		parse:  parseColor,
		format: formatColor,
	},
	{
		key: "graphics",
		help: `How the world is drawn: "kitty" or "sixel" for pictures, "text" for characters,` + "\n" +
			`or "auto" for the first of those that the terminal says it has.`,
		want:   `"auto", "kitty", "sixel" or "text"`,
		parse:  parseGraphics,
		format: func(s Settings) string { return encode(s.Graphics.String()) },
	},
	{
		key:    "zoom",
		help:   "In pictures a cell is 8 pixels wide, times this. 0 suits the terminal's font.",
		want:   fmt.Sprintf("a whole number from 0 to %d, without quotes", ui.MaxZoom),
		parse:  func(s *Settings, v string) bool { return decodeBetween(v, &s.Zoom, 0, ui.MaxZoom) },
		format: func(s Settings) string { return strconv.Itoa(s.Zoom) },
	},
	{
		key:    "cell_width",
		help:   "In text, columns per cell: 2 makes cells square, 1 shows twice as many.",
		want:   "1 or 2, without quotes",
		parse:  func(s *Settings, v string) bool { return decodeBetween(v, &s.CellWidth, 1, 2) },
		format: func(s Settings) string { return strconv.Itoa(s.CellWidth) },
	},
	{
		key: "palette",
		help: `"cga" for the game's colours, "terminal" for those of your terminal's theme,` + "\n" +
			`or a list of sixteen such as ["#000000", "#0000AA", ...], in the order above.`,
		want:   `"cga", "terminal" or a list of 16 colours such as "#55FFFF"`,
		parse:  parsePalette,
		format: formatPalette,
	},
	{
		key:    "sound",
		help:   "Whether meloders, plates and doors are heard.",
		want:   "true or false, without quotes",
		parse:  func(s *Settings, v string) bool { return decode(v, &s.Sound) },
		format: func(s Settings) string { return strconv.FormatBool(s.Sound) },
	},
	{
		key:    "volume",
		help:   "From 0 to 100.",
		want:   "a whole number from 0 to 100, without quotes",
		parse:  func(s *Settings, v string) bool { return decodeBetween(v, &s.Volume, 0, 100) },
		format: func(s Settings) string { return strconv.Itoa(s.Volume) },
	},
}

// decode reads one TOML value, and reports whether it is of the right type.
func decode[T any](value string, into *T) bool {
	var doc struct{ V T }
	if toml.Unmarshal([]byte("V = "+value), &doc) != nil {
		return false
	}
	*into = doc.V
	return true
}

func decodeBetween(value string, into *int, low, high int) bool {
	return decode(value, into) && low <= *into && *into <= high
}

func encode[T string | []string](value T) string {
	doc, _ := toml.Marshal(struct{ V T }{value}) // strings always encode
	return strings.TrimSpace(strings.TrimPrefix(string(doc), "V = "))
}

func parseName(s *Settings, value string) bool {
	var name string
	ok := decode(value, &name)
	s.Name = strings.TrimSpace(name)
	return ok && s.Name != "" && s.Name == text.Clean(s.Name) && utf8.RuneCountInString(s.Name) <= MaxName
}

func parseColor(s *Settings, value string) bool {
	if word := ""; decode(value, &word) {
		s.ColorByName = true
		return strings.EqualFold(strings.TrimSpace(word), "auto")
	}
	s.ColorByName = false
	return decode(value, &s.Look.Color)
}

func formatColor(s Settings) string {
	if s.ColorByName {
		return encode("auto")
	}
	return fmt.Sprintf("0x%02X", s.Look.Color)
}

func parseGraphics(s *Settings, value string) bool {
	var name string
	ok := decode(value, &name)
	graphics, err := term.ParseGraphics(name)
	s.Graphics = graphics
	return ok && err == nil
}

const paletteSize = 16

func parsePalette(s *Settings, value string) bool {
	if name := ""; decode(value, &name) {
		name = strings.ToLower(strings.TrimSpace(name))
		s.Palette = Palette{Terminal: name == "terminal"}
		return name == "cga" || name == "terminal"
	}
	var codes []string
	if !decode(value, &codes) || len(codes) != paletteSize {
		return false
	}
	s.Palette = Palette{}
	for _, code := range codes {
		rgb, err := hex.DecodeString(strings.TrimPrefix(strings.TrimSpace(code), "#"))
		if err != nil || len(rgb) != 3 {
			return false
		}
		s.Palette.Colors = append(s.Palette.Colors, color.RGBA{rgb[0], rgb[1], rgb[2], 0xFF})
	}
	return true
}

func formatPalette(s Settings) string {
	switch {
	case s.Palette.Terminal:
		return encode("terminal")
	case len(s.Palette.Colors) == 0:
		return encode("cga")
	}
	var codes []string
	for _, c := range s.Palette.Colors {
		codes = append(codes, fmt.Sprintf("#%02X%02X%02X", c.R, c.G, c.B))
	}
	return encode(codes)
}
