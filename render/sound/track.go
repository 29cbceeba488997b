package sound

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/px64/px64/world"
)

const tickBytes = sampleRate / world.TicksPerSecond * frameBytes

// A Track is the sounds of a number of ticks, for writing to a file. It ignores
// where a sound is, so none is panned or faded. Make one with [NewTrack].
type Track struct {
	length world.Tick
	sounds map[world.Tick][]world.Sound
}

// NewTrack returns a silent track, unless it would be too long for a WAV file.
func NewTrack(length world.Tick) (*Track, error) {
	const longest = (math.MaxUint32 - wavHeaderBytes) / tickBytes
	if length < 0 || length > longest {
		return nil, fmt.Errorf("a WAV file holds at most %d seconds", longest/world.TicksPerSecond)
	}
	return &Track{length, map[world.Tick][]world.Sound{}}, nil
}

// Add puts a sound at a tick, counted from 0. The order of calls does not matter. A
// tick outside the track is ignored.
func (t *Track) Add(tick world.Tick, sound world.Sound) {
	sound.At = world.Point{}
	if others := t.sounds[tick]; len(others) < maxVoices && !slices.Contains(others, sound) {
		t.sounds[tick] = append(others, sound)
	}
}

// WriteWAV writes the track as a WAV file.
func (t *Track) WriteWAV(ctx context.Context, w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	if _, err := out.Write(wavHeader(uint32(t.length * tickBytes))); err != nil {
		return err
	}
	m, pcm := mixer{volume: 1}, make([]byte, tickBytes)
	for tick := range t.length {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, sound := range t.sounds[tick] {
			m.add(sound, world.Point{})
		}
		m.fill(pcm)
		if _, err := out.Write(pcm); err != nil {
			return err
		}
	}
	return out.Flush()
}

const wavHeaderBytes = 44

func wavHeader(dataBytes uint32) []byte {
	const formatBytes, plainPCM, sampleBits = 16, 1, 16
	le := binary.LittleEndian
	h := le.AppendUint32([]byte("RIFF"), wavHeaderBytes-8+dataBytes)
	h = le.AppendUint32(append(h, "WAVEfmt "...), formatBytes)
	h = le.AppendUint16(le.AppendUint16(h, plainPCM), channels)
	h = le.AppendUint32(le.AppendUint32(h, sampleRate), sampleRate*frameBytes)
	h = le.AppendUint16(le.AppendUint16(h, frameBytes), sampleBits)
	return le.AppendUint32(append(h, "data"...), dataBytes)
}
