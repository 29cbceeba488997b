package entity

import "fmt"

// MaxFrame is the most bytes that one frame may take.
const MaxFrame = 4 << 20

// frameStart starts every frame. No UTF-8 text holds this byte, so a stream of text
// sent by mistake fails at once.
const frameStart = 0xF8

// A Frame is verbs that take effect together.
type Frame struct {
	ID    int64 // counts the sender's frames from 1; 0 for a frame with no number
	Flags Flags
	Time  int64   // the sender's clock, which for px64 is in ticks
	NACKs []int64 // the other end's frames that were missed or could not be read
	Verbs []Verb
}

// Flags say how to read a frame. Unknown ones are to be ignored.
type Flags int64

// The flags of a frame.
const (
	// Key starts again: all types and entities sent before are forgotten.
	Key Flags = 1 << iota
	// More says that the next frame belongs to the same moment.
	More
	// Relative sends the time as the difference from the frame before, so that
	// frames which repeat are the same bytes. [Frame.Time] is still absolute.
	Relative
)

// An Op is what a verb does.
type Op int

// The verbs, each with the fields of [Verb] that it uses.
const (
	AddType     Op = iota + 1 // Type, Schema
	Subscribe                 // Type (one of the other end's), Fields
	Unsubscribe               // Type (one of the other end's)
	Add                       // Type, Entity, Values; a field left out is zero
	Remove                    // Entity
	Update                    // Entity, Values
)

// Passing is the ID of an entity that is gone as soon as it is added, such as
// an event. It is never updated or removed.
const Passing = 0

// A Verb is one change. A [Decoder] fills in Type and Schema for every verb
// that names an entity.
type Verb struct {
	Op     Op
	Type   int64
	Schema *Schema
	Entity int64
	Fields []int // indexes into the schema's fields
	Values []Value
}

// A Value is the content of one field. The field's [Kind] says which of Int,
// Float and Text holds it.
type Value struct {
	Field int // an index into the schema's fields
	Int   int64
	Float float64
	Text  string
}

// A FrameError is a frame that arrived whole but is invalid. None of it took
// effect, and the frames after it can still be read.
type FrameError struct {
	ID  int64
	Err error
}

func (e *FrameError) Error() string { return fmt.Sprintf("frame %d: %v", e.ID, e.Err) }

func (e *FrameError) Unwrap() error { return e.Err }
