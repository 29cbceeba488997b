package entity

import (
	"errors"
	"fmt"
	"io"
)

// An Encoder writes frames.
type Encoder struct {
	w        io.Writer
	registry registry

	frame, body, part []byte // reused from one frame to the next
}

// NewEncoder returns an encoder that writes each frame to w in one call.
func NewEncoder(w io.Writer) *Encoder { return &Encoder{w: w} }

// Encode writes a frame. One that could not be read back, such as an update to
// an entity that was never added, is a [*FrameError] and writes nothing.
func (e *Encoder) Encode(f Frame) error {
	e.registry.begin(f.Flags)
	if err := e.fill(f); err != nil {
		e.registry.rollBack()
		return &FrameError{f.ID, err}
	}
	e.registry.time = f.Time
	e.frame = appendSized(append(e.frame[:0], frameStart), e.body)
	_, err := e.w.Write(e.frame)
	return err
}

func (e *Encoder) fill(f Frame) error {
	if f.Flags&Relative != 0 {
		f.Time -= e.registry.time
	}
	header := e.part[:0]
	for _, n := range append([]int64{f.ID, int64(f.Flags), f.Time, int64(len(f.NACKs))}, f.NACKs...) {
		header = appendInt(header, n)
	}
	e.body = appendSized(e.body[:0], header)
	for _, v := range f.Verbs {
		var err error
		if e.part, err = e.appendVerb(e.part[:0], v); err != nil {
			return err
		}
		e.body = appendSized(appendInt(e.body, int64(v.Op)), e.part)
	}
	if len(e.body) > MaxFrame {
		return fmt.Errorf("it takes %d bytes, and the limit is %d", len(e.body), MaxFrame)
	}
	return nil
}

func (e *Encoder) appendVerb(b []byte, v Verb) ([]byte, error) {
	if err := e.registry.apply(&v); err != nil {
		return b, err
	}
	switch v.Op {
	case AddType:
		if v.Schema == nil {
			return b, errors.New("a type is added with no schema")
		}
		uri := v.Schema.String()
		return appendSized(appendInt(b, v.Type), uri), checkURI(uri)
	case Subscribe:
		b = appendInt(appendInt(b, v.Type), int64(len(v.Fields)))
		for _, field := range v.Fields {
			b = appendInt(b, int64(field))
		}
		return b, nil
	case Unsubscribe:
		return appendInt(b, v.Type), nil
	case Add:
		return appendValues(appendInt(appendInt(b, v.Type), v.Entity), v)
	case Remove:
		return appendInt(b, v.Entity), nil
	case Update:
		return appendValues(appendInt(b, v.Entity), v)
	}
	return b, fmt.Errorf("there is no verb %d", v.Op)
}

func appendValues(b []byte, v Verb) ([]byte, error) {
	b = appendInt(b, int64(len(v.Values)))
	for _, value := range v.Values {
		if value.Field < 0 || value.Field >= len(v.Schema.Fields) {
			return b, fmt.Errorf("%q has no field %d", v.Schema.Name, value.Field)
		}
		var err error
		if b, err = appendValue(appendInt(b, int64(value.Field)), v.Schema.Fields[value.Field].Kind, value); err != nil {
			return b, err
		}
	}
	return b, nil
}
