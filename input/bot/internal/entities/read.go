package entities

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/world"
)

// maxGap is the most missing frames that are named when the numbers jump.
const maxGap = 64

// A reader is the state that belongs to the goroutine that reads.
type reader struct {
	in        *entity.Decoder
	count     int   // of frames
	newest    int64 // the highest ID among them
	verbs     []entity.Verb
	arguments map[int64]op.Attrs // the arguments of the program's entities
}

// Read returns the next operation. After an [*op.InputError] it can be called again.
func (c *Codec) Read() (op.Op, error) {
	for {
		for len(c.verbs) == 0 {
			if err := c.readFrame(); err != nil {
				return op.Op{}, err
			}
		}
		v := c.verbs[0]
		switch c.verbs = c.verbs[1:]; v.Op {
		case entity.Subscribe, entity.Unsubscribe:
			if err := c.subscribe(v); err != nil {
				return op.Op{}, err
			}
		case entity.Remove:
			delete(c.arguments, v.Entity)
		case entity.Add, entity.Update:
			return c.operation(v)
		}
	}
}

func (c *Codec) readFrame() error {
	f, err := c.in.Decode()
	c.count++
	bad, isBad := errors.AsType[*entity.FrameError](err)
	if isBad {
		f.ID, err = bad.ID, &op.InputError{Line: c.count, Cause: bad.Err}
	} else if err != nil {
		return err
	}

	var nacks []int64
	for id := c.newest + 1; c.newest < id && id < f.ID && len(nacks) < maxGap; id++ {
		nacks = append(nacks, id)
	}
	if c.newest = max(c.newest, f.ID); isBad {
		nacks = append(nacks, f.ID)
	}
	if c.verbs = f.Verbs; f.Flags&entity.Key != 0 {
		clear(c.arguments)
	}
	if nacks == nil && f.NACKs == nil {
		return err
	}
	// Later frames build on one that the program missed, so it gets a key frame.
	return cmp.Or(c.send(func() { c.nacks, c.key = nacks, c.key || f.NACKs != nil }), err)
}

func (c *Codec) subscribe(v entity.Verb) error {
	var inputErr error
	failure := c.send(func() {
		if err := c.sender.Subscribe(v); err != nil {
			inputErr = &op.InputError{Line: c.count, Cause: err}
		}
	})
	return cmp.Or(failure, inputErr)
}

func (c *Codec) operation(v entity.Verb) (op.Op, error) {
	o := op.Op{No: strconv.FormatInt(v.Entity, 10), Name: v.Schema.Name, Line: c.count}
	o.Ent.Attrs = slices.Clone(c.arguments[v.Entity])
	var inputErr error
	for _, value := range v.Values {
		field := v.Schema.Fields[value.Field]
		argument, err := argumentOf(field, value)
		if inputErr = cmp.Or(inputErr, err); err != nil {
			continue
		}
		if no, ok := argument.(op.Int); ok && field.Name == "no" {
			o.No = strconv.FormatInt(int64(no), 10)
			continue
		}
		o.Ent.Attrs = slices.DeleteFunc(o.Ent.Attrs, func(a op.Attr) bool { return a.Name == field.Name })
		o.Ent.Attrs = append(o.Ent.Attrs, op.Attr{Name: field.Name, Value: argument})
	}
	if v.Entity != entity.Passing {
		c.arguments[v.Entity] = o.Ent.Attrs
	}
	if op.CanonicalName(o.Name) == "listen" {
		inputErr = errors.New("listen: subscribe to the events' types instead")
	}
	if inputErr != nil {
		return op.Op{}, &op.InputError{Line: o.Line, No: o.No, Cause: inputErr}
	}
	return o, nil
}

// argumentOf returns a value as an operation takes it. A direction and a block
// may be given by the numbers that the bot's own stream uses.
func argumentOf(field entity.Field, v entity.Value) (op.Value, error) {
	switch {
	case field.Kind == entity.Int && field.Name == "dir" && 0 <= v.Int && v.Int <= int64(world.South):
		return op.String(world.Dir(v.Int).String()), nil
	case field.Kind == entity.Int && (field.Name == "dir" || field.Name == "block"):
		return op.String(strconv.FormatInt(v.Int, 10)), nil
	case field.Kind == entity.Int:
		return op.Int(v.Int), nil
	case field.Kind == entity.String || field.Kind == entity.Bytes || v.Text != "":
		return op.String(strings.Clone(v.Text)), nil // or it would hold on to its whole frame
	case math.IsNaN(v.Float) || math.IsInf(v.Float, 0):
		return nil, fmt.Errorf("%.40q is %v", field.Name, v.Float)
	}
	return op.Float(v.Float), nil
}
