package recording

import (
	"bytes"
	"errors"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"

	"github.com/px64/px64/net/entity"
	"github.com/px64/px64/net/entity/worldstream"
	"github.com/px64/px64/world"
)

const (
	// blockTicks is the most that a crash loses.
	blockTicks = 2 * world.TicksPerSecond
	// segmentBytes is how many bytes of changes, before compression, call for a
	// new key frame. A larger value gives smaller files and slower seeks.
	segmentBytes = 256 << 10
)

// A Writer writes a recording, one tick at a time. Unlike a [Recorder] it does the
// work in the caller's goroutine and skips nothing, which suits a simulation that runs
// faster than real time. It is not safe for concurrent use.
type Writer struct {
	file         io.Writer
	sender       *worldstream.Sender
	frames       *entity.Encoder
	uncompressed countingWriter
	compressor   *zstd.Encoder
	compressed   bytes.Buffer // compressed, and not yet in a block

	segmentBytes int

	started  bool
	viewTick world.Tick // the last view's own tick
	now      world.Tick // the same moment, counted from the start of the recording
	written  world.Tick // the last tick that is in the file
}

type countingWriter struct {
	io.Writer
	n int
}

func (c *countingWriter) Write(b []byte) (int, error) {
	c.n += len(b)
	return c.Writer.Write(b)
}

// NewWriter starts a recording on file.
func NewWriter(file io.Writer) (*Writer, error) {
	w := &Writer{file: file, sender: worldstream.NewCompactSender(), segmentBytes: segmentBytes}
	var err error
	w.compressor, err = zstd.NewWriter(&w.compressed, zstd.WithEncoderLevel(zstd.SpeedBetterCompression),
		zstd.WithWindowSize(window), zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false), zstd.WithLowerEncoderMem(true))
	if err != nil {
		return nil, err
	}
	w.uncompressed.Writer = w.compressor
	_, err = file.Write(append([]byte(magic), version))
	return w, err
}

// Add records a view and the events that led to it. The first view is tick 0 of
// the recording. A view whose tick is not later than the last one's, as after
// a change of map, counts as one tick on.
func (w *Writer) Add(v world.View, events []world.Event) error {
	for _, e := range events {
		if _, err := world.NormalizeEvent(e); err != nil {
			return err
		}
	}
	if w.started {
		step := max(v.Tick()-w.viewTick, 1)
		if step > math.MaxUint32-w.now {
			return errors.New("the recording has reached the greatest length that its format allows")
		}
		w.now += step
	}
	view := world.Freeze(v)
	w.viewTick, view.Time = view.Time, w.now

	var err error
	if !w.started || w.uncompressed.n >= w.segmentBytes {
		err = w.addKey(view, events)
	} else if verbs := w.sender.Verbs(view, events); len(verbs) > 0 {
		err = w.encode(entity.Relative, verbs)
	}
	if err == nil && w.now-w.written >= blockTicks {
		err = w.flush(moreBlock)
	}
	return err
}

// addKey ends a segment and opens the next, with a block of its own so that the
// block's tick is the key frame's.
func (w *Writer) addKey(v world.View, events []world.Event) error {
	if err := w.endSegment(w.now - 1); err != nil {
		return err
	}
	w.started = true
	w.compressor.Reset(&w.compressed)
	w.frames = entity.NewEncoder(&w.uncompressed)
	w.sender.Restart()
	if err := w.encode(entity.Key, w.sender.Verbs(v, events)); err != nil {
		return err
	}
	w.uncompressed.n = 0
	return w.flush(keyBlock)
}

func (w *Writer) encode(flags entity.Flags, verbs []entity.Verb) error {
	for _, f := range worldstream.Split(entity.Frame{Flags: flags, Time: int64(w.now), Verbs: verbs}) {
		if err := w.frames.Encode(f); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) flush(kind byte) error {
	if err := w.compressor.Flush(); err != nil {
		return err
	}
	return w.writeBlock(kind, w.now)
}

func (w *Writer) endSegment(last world.Tick) error {
	if !w.started {
		return nil
	}
	if err := w.compressor.Close(); err != nil {
		return err
	}
	return w.writeBlock(moreBlock, last)
}

func (w *Writer) writeBlock(kind byte, last world.Tick) error {
	_, err := w.file.Write(appendBlock(nil, kind, last, w.compressed.Bytes()))
	w.compressed.Reset()
	w.written = last
	return err
}

// Close writes what is left. It does not close the file.
func (w *Writer) Close() error { return w.endSegment(w.now) }
