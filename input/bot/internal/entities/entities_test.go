package entities

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// The numbers that the bot gives to two of its types.
const objectType, replyType = 2, 14

func still() (world.View, []world.Event) {
	return &world.Snapshot{Cast: map[world.ID]world.Object{world.Self: {ID: world.Self, Name: "bot", At: world.Pt(3, -4)}}}, nil
}

func ints(values ...int64) (list []entity.Value) {
	for pair := range slices.Chunk(values, 2) {
		list = append(list, entity.Value{Field: int(pair[0]), Int: pair[1]})
	}
	return list
}

func script(t testing.TB, frames ...entity.Frame) []byte {
	var b bytes.Buffer
	out := entity.NewEncoder(&b)
	for _, f := range frames {
		if err := out.Encode(f); err != nil {
			t.Fatal(err)
		}
	}
	return b.Bytes()
}

// exchange answers each operation. It returns them, and all that the program receives, as text.
func exchange(t testing.TB, input []byte) (ops, received []string) {
	var out bytes.Buffer
	c := New(bytes.NewReader(input), &out, still)
	for {
		o, err := c.Read()
		reply := op.OK()
		if inputErr, ok := errors.AsType[*op.InputError](err); ok {
			reply = op.ErrorReply(inputErr)
		} else if err != nil {
			break
		} else {
			ops, reply.Refno = append(ops, fmt.Sprint(o.No, " ", o.Name, o.Ent.Attrs)), o.No
		}
		if err := c.Write(reply); err != nil {
			t.Fatal(err)
		}
	}
	if err := c.Close(); err != nil {
		t.Fatal(err)
	}
	for in := entity.NewDecoder(&out); ; {
		f, err := in.Decode()
		if err == io.EOF {
			return ops, received
		} else if err != nil {
			t.Fatal(err)
		}
		if f.Flags&entity.Key != 0 {
			received = append(received, "key")
		}
		if f.NACKs != nil {
			received = append(received, fmt.Sprint("nack ", f.NACKs))
		}
		for _, v := range f.Verbs {
			for _, value := range v.Values {
				received = append(received, fmt.Sprintf("%s.%s=%d%s", v.Schema.Name, v.Schema.Fields[value.Field].Name, value.Int, value.Text))
			}
		}
	}
}

var place = entity.Verb{Op: entity.AddType, Type: 1, Schema: &entity.Schema{Name: "place", Fields: []entity.Field{
	{Name: "x", Kind: entity.Int}, {Name: "y", Kind: entity.Float32}, {Name: "block", Kind: entity.Int},
	{Name: "dir", Kind: entity.Int}, {Name: "no", Kind: entity.Int},
}}}

var building = entity.Frame{Verbs: []entity.Verb{
	{Op: entity.Subscribe, Type: replyType, Fields: []int{0, 1}},
	place,
	{Op: entity.Add, Type: 1, Entity: 7, Values: append(ints(0, 5, 2, 3, 3, 2), entity.Value{Field: 1, Float: 2})},
	{Op: entity.Update, Entity: 7, Values: ints(0, 6, 4, 99)},
	{Op: entity.Remove, Entity: 7},
	{Op: entity.Add, Type: 1, Entity: 7, Values: ints(0, 1)},
	{Op: entity.Update, Entity: 7, Values: []entity.Value{{Field: 1, Float: math.NaN()}}},
}}

func TestEntitiesAreOperations(t *testing.T) {
	ops, received := exchange(t, script(t, building))
	if want := []string{
		"7 place[{x 5} {block 3} {dir north} {y 2}]",
		"99 place[{block 3} {dir north} {y 2} {x 6}]",
		"7 place[{x 1}]",
	}; !slices.Equal(ops, want) {
		t.Errorf("got  %q\nwant %q", ops, want)
	}
	if got, want := strings.Join(received, "|"), `key|reply.refno=7|reply.refno=99|reply.refno=7|reply.refno=7|reply.error=0frame 1: "y" is NaN`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestNACKs(t *testing.T) {
	positions := entity.Frame{ID: 1, Verbs: []entity.Verb{{Op: entity.Subscribe, Type: objectType, Fields: []int{0, 1}}}}
	badFive := []byte{0xF8, 8, 4, 5, 0, 0, 0, byte(entity.Remove), 1, 9}
	_, received := exchange(t, slices.Concat(
		script(t, positions, entity.Frame{ID: 4}), badFive, script(t, entity.Frame{ID: 6, NACKs: []int64{1}})))
	if got, want := strings.Join(received, "|"), "key|object.x=3|object.y=-4|nack [2 3]|nack [5]|key|object.x=3|object.y=-4"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzCodec(f *testing.F) {
	f.Add(script(f, building, entity.Frame{ID: 9, NACKs: []int64{1}, Flags: entity.Key}))
	f.Fuzz(func(t *testing.T, input []byte) {
		if _, received := exchange(t, input); received[0] != "key" {
			t.Errorf("the stream opens with %s", received[0])
		}
	})
}
