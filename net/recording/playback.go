package recording

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"sort"

	"github.com/klauspost/compress/zstd"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/net/entity/worldstream"
	"github.com/px64/px64/world"
)

const (
	// maxSegment bounds the work that a small, hostile file can cause.
	maxSegment = 256 << 20
	// maxEvents bounds what one call of [Playback.Advance] returns.
	maxEvents = 1 << 16
)

// A Playback reads a recording. It is at one tick, which at first is 0. It is not safe
// for concurrent use.
type Playback struct {
	file io.ReaderAt
	index

	decompressor *zstd.Decoder
	frames       *entity.Decoder
	segment      int           // the one being read, or -1
	next         *entity.Frame // read, and not yet due
	receiver     worldstream.Receiver
	now          world.Tick
}

// Open opens the recording in a file.
func Open(path string) (*Playback, error) {
	file, err := os.Open(path)
	if err == nil {
		var p *Playback
		if p, err = NewPlayback(file); err == nil {
			return p, nil
		}
		file.Close()
	}
	return nil, fmt.Errorf("cannot play %s: %w", path, withoutPath(err))
}

// withoutPath drops the operation and the path from an error of the file system.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// NewPlayback reads a recording from file, which it checks from end to end first.
// Damage after the first tick is not an error: see [Playback.Truncated].
func NewPlayback(file io.ReaderAt) (*Playback, error) {
	x, err := scan(io.NewSectionReader(file, 0, math.MaxInt64))
	if err != nil {
		return nil, err
	}
	if x.segments == nil {
		return nil, errors.New("it ends, or is damaged, before its first tick")
	}
	p := &Playback{file: file, index: x, segment: -1}
	if p.decompressor, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(4*window)); err != nil {
		return nil, err
	}
	if err := p.Seek(0); err != nil {
		p.decompressor.Close()
		return nil, err
	}
	return p, nil
}

// Close frees the playback's memory, and closes its file if that is an [io.Closer].
func (p *Playback) Close() error {
	p.decompressor.Close()
	if c, ok := p.file.(io.Closer); ok {
		return c.Close()
	}
	return nil
}

// Last returns the recording's last tick.
func (p *Playback) Last() world.Tick { return p.last }

// Truncated reports whether the file is cut short or damaged after [Playback.Last].
func (p *Playback) Truncated() bool { return p.truncated }

// Tick returns the current tick.
func (p *Playback) Tick() world.Tick { return p.now }

// View returns the world at the current tick. It does not change afterwards.
func (p *Playback) View() *world.Snapshot { return p.receiver.View(p.now) }

// Chat returns the last 50 lines of chat or fewer up to the current tick, oldest first.
func (p *Playback) Chat() []world.Chat { return p.receiver.Chat() }

// Seek goes to any tick, forwards or backwards. One outside the recording counts as
// its nearer end.
func (p *Playback) Seek(to world.Tick) error {
	to = min(max(to, 0), p.last)
	i := max(sort.Search(len(p.segments), func(i int) bool { return p.segments[i].first > to })-1, 0)
	if i != p.segment || to < p.now {
		if err := p.openSegment(i); err != nil {
			return err
		}
	}
	return p.run(to, func([]world.Event) {})
}

// Advance plays on to a later tick, and returns the events on the way, up to 65,536 of them.
func (p *Playback) Advance(to world.Tick) (events []world.Event, err error) {
	err = p.run(min(max(to, p.now), p.last), func(more []world.Event) {
		events = append(events, more[:min(len(more), maxEvents-len(events))]...)
	})
	return events, err
}

func (p *Playback) openSegment(i int) error {
	var blocks []io.Reader
	for _, b := range p.segments[i].blocks {
		blocks = append(blocks, io.NewSectionReader(p.file, b.offset, b.size))
	}
	p.segment, p.next, p.receiver = i, nil, worldstream.Receiver{}
	p.frames = entity.NewDecoder(io.LimitReader(p.decompressor, maxSegment))
	return p.decompressor.Reset(io.MultiReader(blocks...))
}

func (p *Playback) run(to world.Tick, report func([]world.Event)) error {
	for p.segment >= 0 {
		due, err := p.peek(to)
		if err == nil && !due {
			p.now = to
			return nil
		}
		var events []world.Event
		if err == nil {
			events, err = p.receiver.Apply(*p.next)
		}
		if err != nil {
			first := p.segments[p.segment].first
			p.segment = -1
			return fmt.Errorf("the recording is damaged after tick %d: %w", first, err)
		}
		p.next = nil
		report(events)
	}
	return p.Seek(to) // after an error; a later segment may be undamaged
}

// peek reads the next frame into p.next, and reports whether it is due by a tick.
func (p *Playback) peek(by world.Tick) (bool, error) {
	for p.next == nil {
		f, err := p.frames.Decode()
		following := p.segment + 1
		switch {
		case err == nil:
			p.next = &f
		case err != io.EOF && err != io.ErrUnexpectedEOF: // a crash leaves the zstd frame unfinished
			return false, err
		case following == len(p.segments) || p.segments[following].first > by:
			return false, nil
		default:
			if err := p.openSegment(following); err != nil {
				return false, err
			}
		}
	}
	return world.Tick(p.next.Time) <= by, nil
}
