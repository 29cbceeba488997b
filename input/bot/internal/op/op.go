// Package op is the model of a bot's operations, based on the Atlas protocol.
// The jsonl, atlas and entities packages encode operations; this one interprets them.
//
// An [Op] has a name and an [Ent] that holds its arguments. [Interpreter.Interpret]
// turns one that a program sent into an [Action], which is checked and has its
// places and players looked up. [OK], [ErrorReply], [History] and [Events] make
// the replies and the events.
//
// These entities exist:
//
//	self        the bot's player
//	7           the object with that ID
//	world       the map, which contains the cells and the objects
//	world#5#-2  the cell at (5, -2)
//	wall        a type; "entity" is the root of them all
package op

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// The limits on what a program sends, in any format.
const (
	MaxBytes = 1 << 20 // in a line of JSON, or in an Atlas msg
	MaxDepth = 32      // of nested values or elements
	MaxDelay = time.Hour
)

// An Op is one action, reply or event.
type Op struct {
	// No and Refno are serial numbers, kept as the sender wrote them. A reply's
	// Refno is its request's No.
	No, Refno string
	From, To  ID
	// Delay is how long to wait, once the operation is reached, before carrying it out.
	Delay time.Duration
	Name  string
	Ent   Ent
	// Sight takes the place of Ent in the reply to a look at an area.
	Sight *Sight
	// Line is where the operation starts in its input.
	Line int
}

// Size returns roughly how many bytes of memory a request takes.
func (o Op) Size() int {
	return 100 + len(o.No) + len(o.Refno) + len(o.From) + len(o.To) + len(o.Name) + o.Ent.size()
}

func (e Ent) size() int {
	size := 150 + len(e.ID) + len(e.Stamp) + valueSize(e.Attrs)
	for _, id := range slices.Concat(e.Types, e.Instances) {
		size += valueSize(id)
	}
	for _, part := range e.Contains {
		size += part.size()
	}
	return size
}

func valueSize(v Value) int {
	size := 24
	switch v := v.(type) {
	case String, Untyped, ID:
		s, _ := Text(v)
		size += len(s)
	case Attr:
		size += len(v.Name) + valueSize(v.Value)
	case Attrs:
		for _, attr := range v {
			size += valueSize(attr)
		}
	case List:
		for _, item := range v {
			size += valueSize(item)
		}
	}
	return size
}

// An Ent describes an entity: an operation's arguments, a thing or a type.
type Ent struct {
	ID        ID
	Types     []ID // the parents, whose attributes it inherits
	Instances []ID // the entities that have it as a parent
	Loc       *Loc
	Contains  []Ent // the entities whose locations are relative to it
	Stamp     Stamp
	Attrs     Attrs
}

// A Loc is a location.
type Loc struct {
	Ref ID // what At is relative to; the world if it is empty
	At  world.Point
	// Vector makes At relative to the receiver of the operation.
	Vector bool
}

// An ID names an entity: host:name#sub#sub, of which only the name is needed.
type ID string

// The entities that are always there.
const (
	Self  ID = "self"
	World ID = "world"
)

// ObjectID returns the ID of an object.
func ObjectID(id world.ID) ID {
	switch id {
	case world.Self:
		return Self
	case world.System:
		return World
	}
	return ID(strconv.Itoa(int(id)))
}

// CellID returns the ID of a cell.
func CellID(p world.Point) ID { return ID(fmt.Sprintf("%s#%d#%d", World, p.X, p.Y)) }

// Split returns an ID's parts. The host may hold colons, as a port or IPv6 does.
func (id ID) Split() (host, name string, subs []string) {
	parts := strings.Split(string(id), "#")
	colon := strings.LastIndexByte(parts[0], ':')
	return parts[0][:max(colon, 0)], parts[0][colon+1:], parts[1:]
}

// Within returns id in full. One that starts with "#" is relative to outer,
// the ID of the entity that it appears in.
func (id ID) Within(outer ID) ID {
	if strings.HasPrefix(string(id), "#") {
		return outer + id
	}
	return id
}

// An InputError is bad input. It gets an error reply, and reading continues.
type InputError struct {
	Line  int
	No    string // of the operation, if that much could be read
	Cause error
}

func (m *InputError) Error() string { return fmt.Sprintf("line %d: %v", m.Line, m.Cause) }

// OK returns the reply to an operation that was carried out and has nothing to show.
func OK() Op { return Op{Name: "ok"} }

// PositionReply returns the reply to an operation that left the bot at p.
func PositionReply(p world.Point) Op { return Op{Name: "ok", Ent: Ent{ID: Self, Loc: &Loc{At: p}}} }

// AnswerReply returns the reply to a server command. guessed says that the link does not mark answers.
func AnswerReply(answer string, guessed bool) Op {
	attrs := Attrs{{"answer", String(answer)}}
	if guessed {
		attrs = append(attrs, Attr{"guessed", Int(1)})
	}
	return Op{Name: "ok", Ent: Ent{Attrs: attrs}}
}

// ErrorReply returns the reply to bad input.
func ErrorReply(m *InputError) Op {
	const longest = 1000 // a cause may quote the input
	message := String(text.Cut(text.Clean(m.Error()), longest))
	return Op{Refno: m.No, Name: "error", Ent: Ent{Attrs: Attrs{{"message", message}}}}
}
