package atlas

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"sync"
	"time"

	"github.com/px64/px64/input/bot/internal/op"
)

// resendName is the operation with which either side asks for msgs again. Its
// "msg" is a number or a range.
const resendName = "resend"

// maxKept is how many bytes of past msgs are kept to be sent again.
const maxKept = 4 << 20

// A sender writes one XML document, with one numbered msg on each line.
type sender struct {
	mu        sync.Mutex
	out       io.Writer
	err       error // what ended the output
	sent      int
	kept      [][]byte // the last msgs sent
	keptBytes int
}

func newSender(w io.Writer) *sender {
	s := &sender{out: w}
	s.put([]byte(`<atlas version="` + Version + `">` + "\n"))
	return s
}

func (s *sender) put(line []byte) {
	if s.err == nil {
		_, s.err = s.out.Write(line)
	}
}

// Write sends an operation in a msg of its own. Both take the next number.
func (s *sender) Write(o op.Op) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sent++
	o.No = strconv.Itoa(s.sent)
	var w writer
	w.start("msg", "no", o.No)
	w.op(o, time.Now().UnixMilli())
	w.WriteString("</msg>\n")
	for len(s.kept) > 0 && s.keptBytes+w.Len() > maxKept {
		s.keptBytes -= len(s.kept[0])
		s.kept[0], s.kept = nil, s.kept[1:]
	}
	s.kept, s.keptBytes = append(s.kept, w.Bytes()), s.keptBytes+w.Len()
	s.put(w.Bytes())
	return s.err
}

// Close ends the document.
func (s *sender) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.put([]byte("</atlas>\n"))
	err := s.err
	s.err = errors.New("the document has ended")
	return err
}

// requestResend asks for msgs that did not come. If that fails, so does the next Write.
func (s *sender) requestResend(first, last int) {
	missing := op.Range{Start: float64(first), End: float64(last)}
	_ = s.Write(op.Op{Name: resendName, Ent: op.Ent{Attrs: op.Attrs{{Name: "msg", Value: missing}}}})
}

// resend carries out a request for msgs, and answers it.
func (s *sender) resend(request op.Op) error {
	first, last, err := msgRange(request.Ent.Attrs.Get("msg"))
	if err == nil {
		err = s.repeat(first, last)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", resendName, err)
	}
	reply := op.OK()
	reply.Refno = request.No
	return s.Write(reply)
}

func msgRange(v op.Value) (first, last int, err error) {
	if text, ok := v.(op.Untyped); ok {
		if r, err := op.Parse("range", string(text)); err == nil {
			v = r
		}
	}
	switch v := v.(type) {
	case nil:
		return 0, 0, errors.New(`"msg" is missing`)
	case op.Range:
		if first, err = op.IntBetween(op.Float(v.Start), 1, math.MaxInt32); err == nil {
			last, err = op.IntBetween(op.Float(v.End), 1, math.MaxInt32)
		}
		return first, last, err
	}
	first, err = op.IntBetween(v, 1, math.MaxInt32)
	return first, first, err
}

func (s *sender) repeat(first, last int) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	oldest := s.sent - len(s.kept) + 1
	switch {
	case last > s.sent:
		return fmt.Errorf("msg %d has not been sent", last)
	case first < oldest:
		return fmt.Errorf("msg %d is no longer kept: the oldest is %d", first, oldest)
	}
	for _, line := range s.kept[first-oldest : last-oldest+1] {
		s.put(line)
	}
	return nil
}
