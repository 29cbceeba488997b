package challenge

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
	"github.com/px64/px64/world/sketch"
)

// The limits of a file.
const (
	maxFileBytes = 1 << 20
	maxWidth     = 100
	maxHeight    = 60
	maxTitle     = 30
)

// A File is one of the files that [ReadDir] found. It has a Challenge or an Err.
type File struct {
	Name      string
	Challenge *Challenge
	Err       error
}

// ReadDir reads the ".txt" files of a folder, in order of name. dir is what errors call the folder.
// A folder that does not exist has no files.
func ReadDir(folder fs.FS, dir string) (files []File, _ error) {
	entries, err := fs.ReadDir(folder, ".")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("listing the challenges in %s: %w", dir, err)
	}
	for _, entry := range entries {
		if entry.IsDir() || !strings.EqualFold(path.Ext(entry.Name()), ".txt") {
			continue
		}
		file := File{Name: nameOf(entry.Name())}
		f, err := folder.Open(entry.Name())
		if file.Err = err; err == nil {
			file.Challenge, file.Err = Parse(filepath.Join(dir, entry.Name()), f)
			f.Close()
		}
		files = append(files, file)
	}
	return files, nil
}

func nameOf(file string) string {
	name := text.Clean(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	if rest, numbered := strings.CutPrefix(strings.TrimLeft(name, "0123456789"), "-"); numbered && rest != "" {
		name = rest
	}
	return cmp.Or(strings.Join(strings.Fields(name), " "), "challenge")
}

// Parse reads a challenge. Its errors start with the file's name and the line.
func Parse(file string, r io.Reader) (*Challenge, error) {
	data, err := io.ReadAll(io.LimitReader(text.Decode(r), maxFileBytes+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("reading %s: %w", file, err)
	case len(data) > maxFileBytes:
		return nil, fmt.Errorf("%s:1: a challenge can have at most %d bytes", file, maxFileBytes)
	}
	p := parser{Challenge: &Challenge{Name: nameOf(file)}, file: file}
	for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00A0", " ").Replace(string(data))) {
		p.line++
		if err := p.readLine(line); err != nil {
			return nil, p.errorAt(p.line, err)
		}
	}
	if err := p.finish(); err != nil {
		return nil, err
	}
	return p.Challenge, nil
}

type parser struct {
	*Challenge
	file string
	line int

	logic   logicSource
	sketch  sketch.Reader
	drawing *[]world.Place // what the rows of the sketch are added to; nil before the first heading
}

func (p *parser) errorAt(line int, err error) error {
	return fmt.Errorf("%s:%d: %w", p.file, max(line, 1), err)
}

func (p *parser) readLine(line string) error {
	if !utf8.ValidString(line) {
		return errors.New("this line is not UTF-8: save the file in that encoding")
	}
	words := strings.Fields(line)
	if len(words) == 0 || words[0][0] == '#' {
		return nil
	}
	args := words[1:]
	prose := func(field *string) error {
		*field = strings.TrimSpace(*field + " " + text.Clean(strings.Join(args, " ")))
		return nil
	}
	switch keyword := strings.ToLower(words[0]); keyword {
	case "title":
		if _ = prose(&p.Title); utf8.RuneCountInString(p.Title) > maxTitle {
			return fmt.Errorf("a title has at most %d characters", maxTitle)
		}
		return nil
	case "goal":
		return prose(&p.Goal)
	case "hint":
		return prose(&p.Hint)
	case "size":
		return p.readSize(args)
	case "input", "output":
		return p.readPin(keyword, args)
	case "par":
		return p.readPar(args)
	case "logic", "step":
		if p.sequence && keyword == "logic" || p.logic.firstLine > 0 && keyword == "step" {
			return errors.New(`a challenge has "logic" lines or "step" lines, but not both`)
		}
		if keyword == "step" {
			return p.readStep(args)
		}
		p.logic.add(p.line, strings.Join(args, " "))
		return nil
	case "fixed", "solution":
		if p.size == (world.Point{}) || len(args) > 0 {
			return fmt.Errorf(`%q stands alone on its line, after "size"`, keyword)
		}
		p.endDrawing()
		if p.drawing = &p.fixed; keyword == "solution" {
			p.drawing = &p.solution
		}
		return nil
	}
	if p.drawing == nil {
		return fmt.Errorf("%q is not one of title, goal, hint, size, input, output, logic, step, par, fixed and solution", words[0])
	}
	return p.readDrawing(line)
}

// numbers returns words as numbers, or nil if any is not one.
func numbers(words ...string) (list []int) {
	for _, word := range words {
		n, err := strconv.Atoi(word)
		if err != nil {
			return nil
		}
		list = append(list, n)
	}
	return list
}

func (p *parser) readSize(args []string) error {
	switch n := numbers(args...); {
	case p.size != world.Point{}:
		return errors.New("the size has been given already")
	case len(n) != 2 || n[0] < 1 || n[1] < 1 || n[0] > maxWidth || n[1] > maxHeight:
		return fmt.Errorf(`"size" takes a width up to %d and a height up to %d, as in "size 9 5"`, maxWidth, maxHeight)
	default:
		p.size = world.Pt(n[0], n[1])
		return nil
	}
}

func (p *parser) readPar(args []string) error {
	if len(args) == 4 && args[1] == "blocks" && args[3] == "steps" {
		if n := numbers(args[0], args[2]); n != nil && min(n[0], n[1]) > 0 {
			p.Par = Score{n[0], n[1]}
			return nil
		}
	}
	return errors.New(`write the par as in "par 12 blocks 30 steps"`)
}

func (p *parser) readPin(kind string, args []string) error {
	switch {
	case p.size == (world.Point{}) || p.sequence:
		return fmt.Errorf(`an %s comes after "size" and before any "step"`, kind)
	case len(args) != 2 || numbers(args[1]) == nil:
		return fmt.Errorf(`%q takes a name and a row, as in "%[1]s A 0"`, kind)
	}
	side, pin := &p.inputs, circuit.Pin{Name: args[0], At: world.Pt(-2, numbers(args[1])[0])}
	if kind == "output" {
		side, pin.At.X = &p.outputs, p.size.X+1
	}
	switch valid, _ := regexp.MatchString(`^[A-Za-z]\w*(\[\d+\])?$`, pin.Name); {
	case !valid || len(pin.Name) > circuit.MaxName:
		return fmt.Errorf("%q is not a name such as A, S1 or a[0], of up to %d characters", pin.Name, circuit.MaxName)
	case pinIndex(p.inputs, pin.Name) >= 0 || pinIndex(p.outputs, pin.Name) >= 0:
		return fmt.Errorf("there is a pin named %s already", pin.Name)
	case pin.At.Y < 0 || pin.At.Y >= p.size.Y:
		return fmt.Errorf("there is no row %d: the rows are 0 to %d", pin.At.Y, p.size.Y-1)
	case slices.ContainsFunc(*side, func(other circuit.Pin) bool { return other.At.Steps(pin.At) < 2 }):
		return fmt.Errorf("%s needs an empty row between it and the other %ss", pin.Name, kind)
	case kind == "input" && len(*side) == circuit.MaxInputs:
		return fmt.Errorf("a challenge has at most %d inputs", circuit.MaxInputs)
	}
	*side = append(*side, pin)
	return nil
}

func pinIndex(pins []circuit.Pin, name string) int {
	return slices.IndexFunc(pins, func(pin circuit.Pin) bool { return pin.Name == name })
}

func (p *parser) readStep(args []string) error {
	inputs, outputs, found := strings.Cut(strings.Join(args, ""), "=")
	if !found || len(inputs) != len(p.inputs) || len(outputs) != len(p.outputs) ||
		strings.Trim(inputs, "01") != "" || strings.Trim(outputs, "01~-") != "" {
		return fmt.Errorf(`a step has 0 or 1 for each of the %d inputs, then "=", then 0, 1, ~ or - for each of the %d outputs`,
			len(p.inputs), len(p.outputs))
	}
	var step testCase
	for _, value := range inputs {
		step.inputs = append(step.inputs, value == '1')
	}
	levels := map[rune]circuit.Level{'0': circuit.Off, '1': circuit.On, '~': circuit.Changing, '-': anyLevel}
	for _, value := range outputs {
		step.want = append(step.want, levels[value])
	}
	p.cases, p.sequence = append(p.cases, step), true
	return nil
}

func (p *parser) readDrawing(line string) error {
	before := len(p.sketch.Places())
	if err := p.sketch.ReadLine(line); err != nil {
		return err
	}
	for _, place := range p.sketch.Places()[before:] {
		switch {
		case !(world.Rect{Max: p.size}).Contains(place.At):
			return fmt.Errorf("the cell at %v is outside the plot, which is %d by %d", place.At, p.size.X, p.size.Y)
		case !allowed(place.Block):
			return fmt.Errorf("a challenge cannot use %s", place.Block.Title())
		}
	}
	return nil
}

func (p *parser) endDrawing() {
	if p.drawing != nil {
		*p.drawing = append(*p.drawing, p.sketch.Take()...)
	}
}

func (p *parser) finish() error {
	p.endDrawing()
	for _, part := range []struct {
		keyword string
		missing bool
	}{
		{`"title"`, p.Title == ""}, {`"goal"`, p.Goal == ""}, {`"size"`, p.size.X == 0}, {`"output"`, len(p.outputs) == 0},
		{`"logic" or "step"`, !p.sequence && p.logic.firstLine == 0},
	} {
		if part.missing {
			return p.errorAt(p.line, fmt.Errorf("the file ends with no %s line", part.keyword))
		}
	}
	if p.sequence {
		return nil
	}
	return p.tabulateLogic()
}
