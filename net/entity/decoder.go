package entity

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
)

// A Decoder reads frames.
type Decoder struct {
	r        *bufio.Reader
	registry registry
	body     []byte
	part     fieldReader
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
	if first != frameStart {
		return Frame{}, fmt.Errorf("this is not an entity stream: a frame starts with byte %#02x, not %#02x", frameStart, first)
	}
	if err := d.readBody(); errors.Is(err, io.EOF) {
		return Frame{}, io.ErrUnexpectedEOF
	} else if err != nil {
		return Frame{}, err
	}

	body := newFieldReader(d.body)
	f, err := d.header(&body)
	if err != nil {
		return Frame{}, &FrameError{f.ID, fmt.Errorf("in its header: %w", err)}
	}
	d.registry.begin(f.Flags)
	if f.Verbs, err = d.verbs(&body); err != nil {
		d.registry.rollBack()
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

func (d *Decoder) header(body *fieldReader) (Frame, error) {
	d.part = newFieldReader(body.sized())
	r := &d.part
	f := Frame{ID: r.int(), Flags: Flags(r.int()), Time: r.int()}
	for range r.count() {
		f.NACKs = append(f.NACKs, r.int())
	}
	if body.Fail(r.Err()); body.Err() != nil {
		return f, body.Err()
	}
	if f.Flags&Relative != 0 {
		f.Time += d.registry.time
	}
	d.registry.time = f.Time
	return f, nil
}

func (d *Decoder) verbs(body *fieldReader) ([]Verb, error) {
	var verbs []Verb
	for n := 1; body.Len() > 0; n++ {
		op := body.int()
		d.part = newFieldReader(body.sized())
		if body.Err() == nil && int64(AddType) <= op && op <= int64(Update) {
			verbs = append(verbs, d.verb(Op(op), &d.part))
			body.Fail(d.part.Err())
		}
		if body.Err() != nil {
			return nil, fmt.Errorf("in verb %d: %w", n, body.Err())
		}
	}
	return verbs, nil
}

func (d *Decoder) verb(op Op, r *fieldReader) Verb {
	v := Verb{Op: op}
	switch op {
	case AddType:
		v.Type = r.int()
		uri := string(r.sized())
		if r.Fail(checkURI(uri)); r.Err() == nil {
			v.Schema = parseSchema(uri)
		}
	case Subscribe:
		v.Type = r.int()
		for range r.count() {
			v.Fields = append(v.Fields, int(r.int()))
		}
	case Unsubscribe:
		v.Type = r.int()
	case Add:
		v.Type, v.Entity = r.int(), r.int()
	case Remove, Update:
		v.Entity = r.int()
	}
	if r.Err() == nil {
		r.Fail(d.registry.apply(&v))
	}
	if r.Err() != nil || op != Add && op != Update {
		return v
	}
	n := r.count()
	v.Values = make([]Value, 0, min(n, len(v.Schema.Fields)))
	for ; n > 0 && r.Err() == nil; n-- {
		field := r.int()
		if field < 0 || field >= int64(len(v.Schema.Fields)) {
			break // its size is unknown, so the rest of the verb goes with it
		}
		v.Values = append(v.Values, r.value(int(field), v.Schema.Fields[field].Kind))
	}
	return v
}
