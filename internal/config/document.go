package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/internal/text"
)

// A document is a parsed settings file: its text, its settings, and the position of each value.
type document struct {
	path, text string
	settings   Settings
	values     map[string]span // by dotted key
}

// A span is a range of bytes in the text.
type span struct{ start, end int }

// A location is the file, line and key that an error message names.
type location struct {
	path string
	line int
	key  string
}

// wrap puts the location in front of an error.
func (p location) wrap(err error) error {
	if p.key == "" {
		return fmt.Errorf("%s, line %d: %w", p.path, p.line, err)
	}
	return fmt.Errorf("%s, line %d: %s: %w", p.path, p.line, text.Cut(p.key, 60), err)
}

func parse(path, content string) (document, error) {
	d := document{path, content, Default(), map[string]span{}}
	d.settings.keyLocations = map[keymap.Action]location{}
	offset := 0
	for line := range strings.Lines(content) {
		if !utf8.ValidString(line) {
			return document{}, d.locate(offset).wrap(errors.New("this is not UTF-8; save the file as UTF-8 or UTF-16"))
		}
		offset += len(line)
	}

	var p unstable.Parser
	p.Reset([]byte(content))
	table := ""
	for p.NextExpression() {
		node := p.Expression()
		if node.Kind == unstable.KeyValue {
			if err := d.readEntry(table, node); err != nil {
				return document{}, err
			}
			continue
		}
		name, at := keyOf(node)
		if name != "keys" || node.Kind != unstable.Table {
			return document{}, d.locate(at.start).wrap(fmt.Errorf("unknown table %q; the only one is [keys]", name))
		}
		table = name + "."
	}
	if err := p.Error(); err != nil {
		if syntax, ok := errors.AsType[*unstable.ParserError](err); ok && cap(syntax.Highlight) > 0 {
			offset = int(p.Range(syntax.Highlight).Offset)
		}
		return document{}, d.syntaxError(offset, err)
	}
	return d, nil
}

// keyOf returns the dotted key of an entry or a table, and its position.
func keyOf(node *unstable.Node) (string, span) {
	var parts []string
	var at span
	for keys := node.Key(); keys.Next(); {
		raw := keys.Node().Raw
		if parts == nil {
			at.start = int(raw.Offset)
		}
		parts, at.end = append(parts, string(keys.Node().Data)), int(raw.Offset+raw.Length)
	}
	return strings.Join(parts, "."), at
}

func (d *document) readEntry(table string, node *unstable.Node) error {
	key, at := keyOf(node)
	key = table + key
	if key == "keys" && node.Value().Kind == unstable.InlineTable {
		for entries := node.Value().Children(); entries.Next(); {
			if err := d.readEntry("keys.", entries.Node()); err != nil {
				return err
			}
		}
		return nil
	}
	where := d.locate(at.start)
	where.key = key
	if first, twice := d.values[key]; twice {
		return where.wrap(fmt.Errorf("already set on line %d; keep one of the two", d.locate(first.start).line))
	}
	end := int(node.Raw.Offset + node.Raw.Length)
	value := strings.TrimLeft(d.text[at.end:end], " \t=")
	d.values[key] = span{end - len(value), end}

	if action, ok := strings.CutPrefix(key, "keys."); ok {
		keys := []string{""}
		switch {
		case decode(value, &keys[0]) || decode(value, &keys):
			d.settings.Keys = append(d.settings.Keys, keymap.Binding{Action: keymap.Action(action), Keys: keys})
			d.settings.keyLocations[keymap.Action(action)] = where
			return nil
		case optionFor(action) != nil:
			return where.wrap(errors.New("this setting belongs above [keys]; move it there"))
		}
		return where.wrap(wrongValue(value, `a key in quotes, or a list such as ["w", "up"]`))
	}
	o := optionFor(key)
	if o == nil {
		var known []string
		for _, o := range options {
			known = append(known, o.key)
		}
		return where.wrap(fmt.Errorf("unknown setting; use %s or [keys]", strings.Join(known, ", ")))
	}
	if !o.parse(&d.settings, value) {
		return where.wrap(wrongValue(value, o.want))
	}
	return nil
}

func optionFor(key string) *option {
	if i := slices.IndexFunc(options, func(o option) bool { return o.key == key }); i >= 0 {
		return &options[i]
	}
	return nil
}

func wrongValue(value, want string) error {
	if short := text.Cut(value, 40); short != value {
		value = short + "..."
	}
	return fmt.Errorf("cannot be %s; use %s", text.Clean(value), want)
}

// locate returns the line that holds a byte, and the key that begins that line.
func (d document) locate(offset int) location {
	before := d.text[:offset]
	line, _, _ := strings.Cut(d.text[strings.LastIndexByte(before, '\n')+1:], "\n")
	key := strings.TrimSpace(line)
	key = key[:len(key)-len(strings.TrimLeft(key, bareKeyLetters))]
	return location{d.path, 1 + strings.Count(before, "\n"), key}
}

const bareKeyLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

func (d document) syntaxError(offset int, err error) error {
	where := d.locate(offset)
	if r, _ := utf8.DecodeRuneInString(d.text[offset:]); r > unicode.MaxASCII && r != utf8.RuneError {
		err = fmt.Errorf("unexpected character %#U", r) // the parser would name only its first byte
	}
	if o := optionFor(where.key); o != nil {
		return where.wrap(fmt.Errorf("%w; write %s = and then %s", err, o.key, o.want))
	}
	return where.wrap(fmt.Errorf("%w; TOML wants key = value, with text in straight quotes", err))
}

// with returns the document with its values changed to those of s.
func (d document) with(s Settings) (document, error) {
	for _, o := range options {
		value := o.format(s)
		if value == o.format(d.settings) {
			continue
		}
		if !o.parse(new(Settings), value) {
			return document{}, fmt.Errorf("%s %w", o.key, wrongValue(value, o.want))
		}
		var err error
		if d, err = parse(d.path, d.set(o.key, value)); err != nil {
			return document{}, err
		}
	}
	return d, nil
}

// set returns the text with a new value for a key. A key that the file lacks
// goes on the line after its last option, or at the very top: above any table.
func (d document) set(key, value string) string {
	if at, ok := d.values[key]; ok {
		return d.text[:at.start] + value + d.text[at.end:]
	}
	newline := "\n"
	if strings.Contains(d.text, "\r\n") {
		newline = "\r\n"
	}
	last := 0
	for _, o := range options {
		last = max(last, d.values[o.key].end)
	}
	line := key + " = " + value + newline
	if last == 0 {
		return line + d.text
	}
	rest := strings.IndexByte(d.text[last:], '\n')
	if rest < 0 {
		return d.text + newline + line
	}
	return d.text[:last+rest+1] + line + d.text[last+rest+1:]
}
