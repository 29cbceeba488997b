// Package atlas reads and writes operations as a stream of Atlas XML.
//
//	<atlas version="0.2">
//	  <msg no="1">
//	    <op no="1"><id>goto</id><ent><loc><coords>-4,1</coords></loc></ent></op>
//	  </msg>
//	</atlas>
//
// Input passes three stages. A scanner finds the ops in it without parsing them, so
// that one that is not well-formed does not affect the others. Each is parsed alone. Then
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

// Version is the version of Atlas that this package implements.
const Version = "0.2"

// maxPending is how many bytes of msgs may wait for one that is missing.
const maxPending = 4 << 20

// A Codec reads operations and writes replies. One goroutine may read while
// another writes.
type Codec struct {
	*sender
	in    scanner
	open  *msg   // the msg that is being read
	ready []item // what Read returns next
	ended error

	next         int // the number of the msg to carry out next
	highest      int // of the numbers seen
	pending      map[int]*msg
	pendingBytes int
}

// A msg is a group of operations, none of which is carried out until it has ended.
type msg struct {
	no          int // or unnumbered
	line, bytes int
	items       []item
}

const unnumbered = -1

// An item is an operation or an [*op.InputError].
type item struct {
	op  op.Op
	err error
}

// New returns a codec that reads r, which may be UTF-8 or UTF-16, and writes
// w. It starts the document at once.
func New(r io.Reader, w io.Writer) *Codec {
	return &Codec{
		sender:  newSender(w),
		in:      scanner{in: bufio.NewReader(text.Decode(r)), line: 1},
		next:    1,
		pending: map[int]*msg{},
	}
}

// Read returns the next operation. After an [*op.InputError] it can be called again.
// The input ends at </atlas>.
func (c *Codec) Read() (op.Op, error) {
	for {
		for len(c.ready) == 0 {
			if c.ended != nil {
				return op.Op{}, c.ended
			}
			c.advance()
		}
		it := c.ready[0]
		c.ready = c.ready[1:]
		if it.err != nil || op.CanonicalName(it.op.Name) != resendName {
			return it.op, it.err
		}
		if err := c.resend(it.op); err != nil {
			return op.Op{}, &op.InputError{Line: it.op.Line, No: it.op.No, Cause: err}
		}
	}
}

func (c *Codec) advance() {
	p, err := c.in.next()
	if err != nil {
		c.end(err)
		return
	}
	switch {
	case p.err != nil || p.name == "op":
		c.addOp(p)
	case p.name == "atlas":
		c.checkVersion(p)
	case p.name == "msg":
		c.beginMsg(p)
	case p.name == "/msg" && c.open == nil:
		c.reportError(p.line, errors.New("</msg> ends no msg"))
	case p.name == "/msg":
		c.finishMsg()
	case p.name == "/atlas":
		c.end(io.EOF)
		if c.in.moreOps() {
			c.reportError(p.line, errors.New("the input ends at </atlas>, so what follows is not carried out"))
		}
	}
}

func (c *Codec) reportError(line int, cause error) {
	c.ready = append(c.ready, item{err: &op.InputError{Line: line, Cause: cause}})
}

func (c *Codec) checkVersion(p fragment) {
	tag, err := parseTag(p)
	if version, given := tag.attrs["version"]; err == nil && given && strings.TrimSpace(version) != Version {
		err = fmt.Errorf("this is Atlas %s, and not %.20q: going on as %[1]s", Version, version)
	}
	if err != nil {
		c.reportError(p.line, err)
	}
}

func (c *Codec) beginMsg(p fragment) {
	c.finishUnclosedMsg()
	c.open = &msg{no: unnumbered, line: p.line, bytes: len(p.text)}
	tag, err := parseTag(p)
	if no, given := tag.attrs["no"]; err == nil && given {
		var n int
		if n, err = op.IntBetween(op.String(no), 0, math.MaxInt32); err == nil {
			c.open.no = n
		}
	}
	if err != nil {
		c.reportError(p.line, fmt.Errorf("<msg>: %w", err))
	}
	if p.selfClosing() {
		c.finishMsg()
	}
}

// addOp adds an op, or the error for one, to the open msg.
func (c *Codec) addOp(p fragment) {
	o, err := parseOp(p)
	it := item{o, err}
	if c.open == nil {
		c.ready = append(c.ready, it)
		return
	}
	if c.open.bytes += len(p.text); c.open.bytes > op.MaxBytes {
		if p.err == nil {
			it.err = &op.InputError{Line: p.line, No: o.No, Cause: fmt.Errorf("the msg is longer than the limit of %d bytes: start another", op.MaxBytes)}
		}
		c.ready = append(c.ready, it)
		return
	}
	c.open.items = append(c.open.items, it)
}

// finishUnclosedMsg finishes a msg that lacks its end tag.
func (c *Codec) finishUnclosedMsg() {
	if c.open != nil {
		c.reportError(c.open.line, errors.New("<msg> has no </msg>"))
		c.finishMsg()
	}
}

func (c *Codec) finishMsg() {
	m := c.open
	c.open = nil
	if m.no == unnumbered || m.no == 0 && c.highest == 0 { // some count from 0
		c.ready = append(c.ready, m.items...)
		return
	}
	if m.no < c.next || c.pending[m.no] != nil {
		c.reportError(m.line, fmt.Errorf("msg %d has had its turn or waits for it, so this one is ignored: the next is %d", m.no, c.next))
		return
	}
	if m.no > c.highest+1 {
		c.requestResend(c.highest+1, m.no-1)
	}
	c.highest = max(c.highest, m.no)
	c.pending[m.no] = m
	c.pendingBytes += min(m.bytes, op.MaxBytes)
	c.release()
	if c.pendingBytes > maxPending {
		c.skipGaps()
	}
}

// release makes ready the pending msgs that are next in order.
func (c *Codec) release() {
	for m := c.pending[c.next]; m != nil; m = c.pending[c.next] {
		c.ready = append(c.ready, m.items...)
		c.pendingBytes -= min(m.bytes, op.MaxBytes)
		delete(c.pending, c.next)
		c.next++
	}
}

// skipGaps stops waiting for the msgs that are missing.
func (c *Codec) skipGaps() {
	for _, no := range slices.Sorted(maps.Keys(c.pending)) {
		if m := c.pending[no]; m != nil {
			c.reportError(m.line, fmt.Errorf("msg %d never came: going on with msg %d", c.next, no))
			c.next = no
			c.release()
		}
	}
}

func (c *Codec) end(err error) {
	c.finishUnclosedMsg()
	c.skipGaps()
	c.ended = err
}
