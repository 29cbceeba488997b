package classicwire

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/px64/px64/net/internal/classicsim"
	"github.com/px64/px64/world"
)

// A capturedWrite is a line of a capture in testdata/predicted: something that the original
// server wrote and how long a relay held it, or a command that the player gave, as a packet,
// and how long it took to reach the server.
type capturedWrite struct {
	Ms, Delay int
	From, Hex string
}

func readCapture(t *testing.T, path string) (writes []capturedWrite) {
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	unzipped, err := gzip.NewReader(f)
	if err != nil {
		t.Fatal(err)
	}
	for lines := json.NewDecoder(unzipped); ; {
		var w capturedWrite
		if err := lines.Decode(&w); err == io.EOF {
			return writes
		} else if err != nil {
			t.Fatal(err)
		}
		writes = append(writes, w)
	}
}

// replay plays a capture to a client, and scores what it shows from the first command on.
// The client may ping at other times than it did, so its pings are answered here, with the
// delays that the relay gave the server's writes.
func replay(t *testing.T, writes []capturedWrite, roundTrip time.Duration) (*screen, *serverLog, score) {
	var delays, taken []time.Duration
	for i, w := range writes {
		if w.From == "server" {
			delays = append(delays, time.Duration(w.Delay)*ms)
		} else {
			taken = append(taken, time.Duration(w.Ms+w.Delay)*ms)
			// Giving the command half a step before it was sent aims it at the step that it landed on.
			writes[i].Ms += w.Delay - int(roundTrip/2/ms) - 50
		}
	}
	slices.SortStableFunc(writes, func(a, b capturedWrite) int { return a.Ms - b.Ms })
	next := 0
	delay := func() time.Duration { next += 7; return delays[next%len(delays)] }
	s, log, in := newScreen(t, delay), newServerLog(), decoder{table: fromServer}
	start, from := s.now, time.Time{}
	var requests []packet
	const answerTime = 10 * ms // about what the original takes
	serve := func(request packet) (done bool) {
		switch request.(type) {
		case *ping:
			s.down.write(s.now.Add(delay()), encode(nil, &pong{}))
		case *place, *step:
			if s.now.Before(start.Add(taken[0] + 2*answerTime)) { // no pong may pass its echo
				return false
			}
			taken = taken[1:]
		}
		if p, ok := request.(*place); ok {
			log.placed(s.now, p.Place)
		}
		return true
	}
	runTo := func(end time.Time) {
		for s.now.Before(end) {
			s.tick()
			requests = append(requests, decodeAll(t, fromClient, s.up.read(s.now.Add(-answerTime)))...)
			for len(requests) > 0 && serve(requests[0]) {
				requests = requests[1:]
			}
		}
	}
	for _, w := range writes {
		runTo(start.Add(time.Duration(w.Ms) * ms))
		if w.From == "player" {
			if from.IsZero() {
				from = s.now
			}
			s.try(commandOf(decodeAll(t, fromClient, unhex(t, w.Hex))[0]))
			continue
		}
		in.feed(unhex(t, w.Hex))
		packets, _ := drain(&in)
		var data bytes.Buffer
		for _, p := range packets {
			if _, isPong := p.(*pong); !isPong {
				data.Write(encode(nil, p))
			}
		}
		log.write(s.now, data.Bytes())
		s.down.write(s.now.Add(time.Duration(w.Delay)*ms), data.Bytes())
	}
	runTo(s.now.Add(2 * time.Second))
	return s, log, compare(s.shown, log.history, from, s.now, roundTrip/2, 100*ms)
}

func commandOf(p packet) world.Command {
	if p, ok := p.(*step); ok {
		return world.Move{Dir: p.dir}
	}
	return p.(*place).Place
}

func TestCapturesOfTheOriginalArePredicted(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		name      string
		roundTrip time.Duration
		share     float64
	}{
		{"library-800", 800 * ms, 99}, {"library-200", 200 * ms, 99}, {"circuits-800", 800 * ms, 97},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, log, score := replay(t, readCapture(t, "testdata/predicted/"+c.name+".jsonl.gz"), c.roundTrip)
			if t.Log(score, "and", s.Status().Rewinds, "corrections"); score.share() < c.share {
				t.Errorf("want %v%%", c.share)
			}
			for p, made := range log.changes {
				if got, want := classicsim.Visible(s.cell(p.X, p.Y)), made[len(made)-1].look; got != want {
					t.Errorf("at rest, %v is %+v, want %+v", p, got, want)
				}
			}
		})
	}
}
