// Package jsonl reads and writes operations as JSON, one object to a line.
//
//	{"no":2,"op":"goto","x":-4,"y":1}
//	{"refno":2,"op":"ok","id":"self","x":-4,"y":1}
//
// An operation's entity is not nested: its ID, stamp and attributes are keys
// beside "op", and its location is "x" and "y".
package jsonl

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/internal/text"
)

// A Codec reads operations and writes replies. One goroutine may read while
// another writes.
type Codec struct {
	in       *bufio.Reader
	out      io.Writer
	line     int  // how many lines have ended
	afterCR  bool // the last byte was a carriage return, so a line feed ends no line
	skipping bool // the rest of the line belongs to one that was too long
}

// New returns a codec that reads r, which may be UTF-8 or UTF-16, and writes w.
func New(r io.Reader, w io.Writer) *Codec {
	return &Codec{in: bufio.NewReader(text.Decode(r)), out: w}
}

// Read returns the next operation. After an [*op.InputError] it can be called again.
func (c *Codec) Read() (op.Op, error) {
	for {
		number := c.line + 1
		line, err := c.readLine()
		if err != nil {
			return op.Op{}, err
		}
		if line = bytes.TrimFunc(line, isPadding); len(line) == 0 && !c.skipping {
			continue
		}
		o, err := parse(line)
		switch {
		case c.skipping:
			err = fmt.Errorf("the line is longer than the limit of %d bytes", op.MaxBytes)
		case !utf8.Valid(line):
			err = op.ErrNotUTF8
		}
		if err != nil {
			return op.Op{}, &op.InputError{Line: number, No: o.No, Cause: err}
		}
		o.Line = number
		return o, nil
	}
}

// isPadding is true of spaces, of the byte-order marks that joined files keep, and
// of the mark with which DOS ends a file.
func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\x1A' }

// readLine returns a line as soon as it ends or grows too long.
func (c *Codec) readLine() (line []byte, err error) {
	for {
		b, err := c.in.ReadByte()
		if err == io.EOF && len(line) > 0 {
			return line, nil
		} else if err != nil {
			return nil, err
		}
		afterCR := c.afterCR
		c.afterCR = b == '\r'
		switch {
		case b == '\n' && afterCR:
		case b == '\n' || b == '\r':
			c.line++
			c.skipping = false
			return line, nil
		case c.skipping:
		case len(line) == op.MaxBytes:
			c.skipping = true
			return line, nil
		default:
			line = append(line, b)
		}
	}
}

// parse reads one line. Even with an error, it returns the number if it got that far.
func parse(line []byte) (op.Op, error) {
	if !bytes.HasPrefix(line, []byte("{")) {
		return op.Op{}, fmt.Errorf(`%.40q is not a JSON object, such as {"op":"move","dir":"east"}`, line)
	}
	p := parser{Decoder: json.NewDecoder(bytes.NewReader(line))}
	p.UseNumber()
	v, err := p.value(0)
	o := op.Op{No: p.no}
	if _, syntax := errors.AsType[*json.SyntaxError](err); syntax {
		return o, fmt.Errorf("bad JSON near column %d: %w", p.InputOffset()+1, err)
	}
	switch {
	case err == io.EOF || err == io.ErrUnexpectedEOF:
		return o, errors.New("the line ends before its object does: write each object on one line")
	case err != nil:
		return o, err
	case p.err != nil:
		return o, p.err
	case p.InputOffset() < int64(len(line)):
		return o, fmt.Errorf("%.40q follows the object: write one object on each line", line[p.InputOffset():])
	}
	var arguments op.Attrs
	for _, attr := range v.(op.Attrs) {
		word, err := op.Text(attr.Value)
		switch attr.Name {
		case "op":
			o.Name = word
		case "from":
			o.From = op.ID(word)
		case "to":
			o.To = op.ID(word)
		case "sadd":
			o.Delay, err = op.ParseDelay(word)
		default:
			arguments, err = append(arguments, attr), nil
		}
		if err != nil {
			return o, fmt.Errorf("%q: %w", attr.Name, err)
		}
	}
	o.Ent, err = entity(arguments)
	return o, err
}

func entity(attrs op.Attrs) (e op.Ent, err error) {
	for _, attr := range attrs {
		word, err := op.Text(attr.Value)
		switch attr.Name {
		case "id":
			e.ID = op.ID(word)
		case "stamp":
			e.Stamp = op.Stamp(word)
		case "contains":
			e.Contains, err = entities(attr.Value)
		default:
			e.Attrs, err = append(e.Attrs, attr), nil
		}
		if err != nil {
			return e, fmt.Errorf("%q: %w", attr.Name, err)
		}
	}
	return e, nil
}

func entities(v op.Value) ([]op.Ent, error) {
	wrong := errors.New("a list of objects belongs here")
	list, ok := v.(op.List)
	if !ok {
		return nil, wrong
	}
	all := make([]op.Ent, len(list))
	for i, item := range list {
		attrs, ok := item.(op.Attrs)
		if !ok {
			return nil, wrong
		}
		var err error
		if all[i], err = entity(attrs); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// A parser reads JSON token by token, which keeps the order of the keys, sees one
// that is repeated, and stops at the limit of nesting.
type parser struct {
	*json.Decoder
	no string
	// err is the first error after which parsing continues, so that "no" is still read.
	err error
}

func (p *parser) fail(format string, key string) {
	if p.err == nil {
		p.err = fmt.Errorf(format, key)
	}
}

// value returns nil for null.
func (p *parser) value(depth int) (op.Value, error) {
	token, err := p.Token()
	switch token := token.(type) {
	case string:
		return op.String(token), nil
	case bool:
		return op.Bool(token), nil
	case json.Number:
		if n, err := token.Int64(); err == nil {
			return op.Int(n), nil
		}
		f, err := token.Float64()
		if err != nil {
			p.fail("the number %.40s is too large", token.String())
		}
		return op.Float(f), nil
	case json.Delim:
		if depth == op.MaxDepth {
			return nil, fmt.Errorf("values are nested deeper than the limit of %d", op.MaxDepth)
		}
		if token == '[' {
			return p.list(depth)
		}
		return p.object(depth)
	}
	return nil, err
}

func (p *parser) list(depth int) (op.Value, error) {
	list := op.List{}
	for p.More() {
		v, err := p.value(depth + 1)
		if err != nil {
			return nil, err
		}
		if v != nil {
			list = append(list, v)
		}
	}
	_, err := p.Token()
	return list, err
}

func (p *parser) object(depth int) (op.Value, error) {
	attrs, seen := op.Attrs{}, map[string]bool{}
	for p.More() {
		token, err := p.Token()
		if err != nil {
			return nil, err
		}
		key, _ := token.(string)
		if key = op.CanonicalName(key); seen[key] {
			p.fail("%.40q is given twice", key)
		}
		seen[key] = true
		var v op.Value
		if key == "no" && depth == 0 {
			err = p.serial()
		} else {
			v, err = p.value(depth + 1)
		}
		if err != nil {
			return nil, err
		}
		if v != nil {
			attrs = append(attrs, op.Attr{Name: key, Value: v})
		}
	}
	_, err := p.Token()
	return attrs, err
}

// serial keeps "no" as it is written, so that a number of any size comes back whole.
func (p *parser) serial() error {
	var raw json.RawMessage
	switch err := p.Decode(&raw); {
	case err != nil || string(raw) == "null":
		return err
	case bytes.ContainsAny(raw[:1], "[{tf") || !utf8.Valid(raw):
		p.fail("%q must be a number or a string", "no")
	default:
		p.no = string(raw)
	}
	return nil
}
