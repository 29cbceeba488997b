package entity

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A Decoder reads frames.
type Decoder struct {
	r      *bufio.Reader
	roster roster
	body   []byte
	part   scanner
}

// NewDecoder returns a decoder that reads from r, perhaps further than the
// frames that it has returned.
func NewDecoder(r io.Reader) *Decoder { return &Decoder{r: bufio.NewReader(r)} }

// Decode reads the next frame, leaving out the verbs that it does not know and
// the values that no schema describes.
//
// The error is [io.EOF] if the stream ends between frames, and
// [io.ErrUnexpectedEOF] if it ends within one. Reading can go on after a
// [*FrameError], and after no other.
func (d *Decoder) Decode() (Frame, error) {
	first, err := d.r.ReadByte()
	if err != nil {
		return Frame{}, err
	}
	if first != token {
		return Frame{}, fmt.Errorf("this is not an entity stream: a frame starts with byte %#02x, not %#02x", token, first)
	}
	if err := d.readBody(); errors.Is(err, io.EOF) {
		return Frame{}, io.ErrUnexpectedEOF
	} else if err != nil {
		return Frame{}, err
	}

	body := scanner{data: string(d.body)}
	f, err := d.header(&body)
	if err != nil {
		return Frame{}, &FrameError{f.ID, fmt.Errorf("in its header: %w", err)}
	}
	d.roster.begin(f.Flags)
	if f.Verbs, err = d.verbs(&body); err != nil {
		d.roster.rollBack()
		return Frame{}, &FrameError{f.ID, err}
	}
	return f, nil
}

func (d *Decoder) readBody() error {
	size, err := readInt(d.r)
	if err != nil {
		return err
	}
	if size < 0 || size > MaxFrame {
		return fmt.Errorf("a frame claims %d bytes, and the limit is %d", size, MaxFrame)
	}
	d.body = slices.Grow(d.body[:0], int(size))[:size]
	_, err = io.ReadFull(d.r, d.body)
	return err
}

func (d *Decoder) header(body *scanner) (Frame, error) {
	d.part = scanner{data: body.sized()}
	s := &d.part
	f := Frame{ID: s.int(), Flags: Flags(s.int()), Time: s.int()}
	for range s.count() {
		f.NACKs = append(f.NACKs, s.int())
	}
	if body.fail(s.err); body.err != nil {
		return f, body.err
	}
	if f.Flags&Relative != 0 {
		f.Time += d.roster.time
	}
	d.roster.time = f.Time
	return f, nil
}

func (d *Decoder) verbs(body *scanner) ([]Verb, error) {
	var verbs []Verb
	for n := 1; body.data != ""; n++ {
		op := body.int()
		d.part = scanner{data: body.sized()}
		if body.err == nil && int64(AddType) <= op && op <= int64(Update) {
			verbs = append(verbs, d.verb(Op(op), &d.part))
			body.fail(d.part.err)
		}
		if body.err != nil {
			return nil, fmt.Errorf("in verb %d: %w", n, body.err)
		}
	}
	return verbs, nil
}

func (d *Decoder) verb(op Op, s *scanner) Verb {
	v := Verb{Op: op}
	switch op {
	case AddType:
		v.Type = s.int()
		uri := s.sized()
		if s.fail(checkURI(uri)); s.err == nil {
			v.Schema = parseSchema(strings.Clone(uri)) // the schema outlives the frame
		}
	case Subscribe:
		v.Type = s.int()
		for range s.count() {
			v.Fields = append(v.Fields, int(s.int()))
		}
	case Unsubscribe:
		v.Type = s.int()
	case Add:
		v.Type, v.Entity = s.int(), s.int()
	case Remove, Update:
		v.Entity = s.int()
	}
	if s.err == nil {
		s.fail(d.roster.admit(&v))
	}
	if s.err != nil || op != Add && op != Update {
		return v
	}
	n := s.count()
	v.Values = make([]Value, 0, min(n, len(v.Schema.Fields)))
	for ; n > 0 && s.err == nil; n-- {
		field := s.int()
		if field < 0 || field >= int64(len(v.Schema.Fields)) {
			break // its size is unknown, so the rest of the verb goes with it
		}
		v.Values = append(v.Values, s.value(int(field), v.Schema.Fields[field].Kind))
	}
	return v
}
