// Package atlas spells operations as Atlas XML, streamed.
//
//	<atlas version="0.2">
//	  <msg no="1">
//	    <op no="1"><id>goto</id><ent><loc><coords>-4,1</coords></loc></ent></op>
//	  </msg>
//	</atlas>
//
// Input passes three stages. A cutter finds the ops in it without parsing them, so
// that one that is not well-formed spoils no other. Each is parsed alone. Then
// the msgs are put in order, and any that is missing is asked for again.
package atlas

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/internal/text"
)

// Version is the version of Atlas that is spoken.
const Version = "0.2"

// maxEarly is how many bytes of msgs may wait for one that is missing.
const maxEarly = 4 << 20

// A Conversation reads operations and writes replies. One goroutine may read while
// another writes.
type Conversation struct {
	*sender
	in    cutter
	open  *msg   // the msg that is being read
	ready []item // what Read returns next
	ended error

	next       int // the number of the msg whose turn it is
	highest    int // of the numbers seen
	early      map[int]*msg
	earlyBytes int
}

// A msg is a transfer unit: none of its operations is carried out until it has ended.
type msg struct {
	no          int // or unnumbered
	line, bytes int
	items       []item
}

const unnumbered = -1

// An item is an operation or a mistake.
type item struct {
	op  op.Op
	err error
}

// New returns a conversation that reads r, which may be UTF-8 or UTF-16, and writes
// w. It starts the document at once.
func New(r io.Reader, w io.Writer) *Conversation {
	return &Conversation{
		sender: newSender(w),
		in:     cutter{in: bufio.NewReader(text.Decode(r)), line: 1},
		next:   1,
		early:  map[int]*msg{},
	}
}

// Read returns the next operation. After an [*op.Mistake] it can be called again.
// The input ends at </atlas>.
func (c *Conversation) Read() (op.Op, error) {
	for {
		for len(c.ready) == 0 {
			if c.ended != nil {
				return op.Op{}, c.ended
			}
			c.advance()
		}
		it := c.ready[0]
		c.ready = c.ready[1:]
		if it.err != nil || op.Key(it.op.Name) != resendName {
			return it.op, it.err
		}
		if err := c.resend(it.op); err != nil {
			return op.Op{}, &op.Mistake{Line: it.op.Line, No: it.op.No, Cause: err}
		}
	}
}

func (c *Conversation) advance() {
	p, err := c.in.cut()
	if err != nil {
		c.end(err)
		return
	}
	switch {
	case p.err != nil || p.name == "op":
		c.take(p)
	case p.name == "atlas":
		c.hello(p)
	case p.name == "msg":
		c.begin(p)
	case p.name == "/msg" && c.open == nil:
		c.mistake(p.line, errors.New("</msg> ends no msg"))
	case p.name == "/msg":
		c.finish()
	case p.name == "/atlas":
		c.end(io.EOF)
		if c.in.moreOps() {
			c.mistake(p.line, errors.New("the input ends at </atlas>, so what follows is not carried out"))
		}
	}
}

func (c *Conversation) mistake(line int, cause error) {
	c.ready = append(c.ready, item{err: &op.Mistake{Line: line, Cause: cause}})
}

func (c *Conversation) hello(p piece) {
	tag, err := parseTag(p)
	if version, given := tag.attrs["version"]; err == nil && given && strings.TrimSpace(version) != Version {
		err = fmt.Errorf("this is Atlas %s, and not %.20q: going on as %[1]s", Version, version)
	}
	if err != nil {
		c.mistake(p.line, err)
	}
}

func (c *Conversation) begin(p piece) {
	c.abandon()
	c.open = &msg{no: unnumbered, line: p.line, bytes: len(p.text)}
	tag, err := parseTag(p)
	if no, given := tag.attrs["no"]; err == nil && given {
		var n int
		if n, err = op.Whole(op.String(no), 0, math.MaxInt32); err == nil {
			c.open.no = n
		}
	}
	if err != nil {
		c.mistake(p.line, fmt.Errorf("<msg>: %w", err))
	}
	if p.empty() {
		c.finish()
	}
}

// take adds an op, or what stands in the place of one, to the open msg.
func (c *Conversation) take(p piece) {
	o, err := parseOp(p)
	it := item{o, err}
	if c.open == nil {
		c.ready = append(c.ready, it)
		return
	}
	if c.open.bytes += len(p.text); c.open.bytes > op.MaxBytes {
		if p.err == nil {
			it.err = &op.Mistake{Line: p.line, No: o.No, Cause: fmt.Errorf("the msg is longer than the limit of %d bytes: start another", op.MaxBytes)}
		}
		c.ready = append(c.ready, it)
		return
	}
	c.open.items = append(c.open.items, it)
}

// abandon finishes a msg that lacks its end tag.
func (c *Conversation) abandon() {
	if c.open != nil {
		c.mistake(c.open.line, errors.New("<msg> has no </msg>"))
		c.finish()
	}
}

func (c *Conversation) finish() {
	m := c.open
	c.open = nil
	if m.no == unnumbered || m.no == 0 && c.highest == 0 { // some count from 0
		c.ready = append(c.ready, m.items...)
		return
	}
	if m.no < c.next || c.early[m.no] != nil {
		c.mistake(m.line, fmt.Errorf("msg %d has had its turn or waits for it, so this one is ignored: the next is %d", m.no, c.next))
		return
	}
	if m.no > c.highest+1 {
		c.askAgain(c.highest+1, m.no-1)
	}
	c.highest = max(c.highest, m.no)
	c.early[m.no] = m
	c.earlyBytes += min(m.bytes, op.MaxBytes)
	c.release()
	if c.earlyBytes > maxEarly {
		c.skipGaps()
	}
}

// release passes on the msgs whose turn has come.
func (c *Conversation) release() {
	for m := c.early[c.next]; m != nil; m = c.early[c.next] {
		c.ready = append(c.ready, m.items...)
		c.earlyBytes -= min(m.bytes, op.MaxBytes)
		delete(c.early, c.next)
		c.next++
	}
}

// skipGaps stops waiting for the msgs that are missing.
func (c *Conversation) skipGaps() {
	for _, no := range slices.Sorted(maps.Keys(c.early)) {
		if m := c.early[no]; m != nil {
			c.mistake(m.line, fmt.Errorf("msg %d never came: going on with msg %d", c.next, no))
			c.next = no
			c.release()
		}
	}
}

func (c *Conversation) end(err error) {
	c.abandon()
	c.skipGaps()
	c.ended = err
}
