package sound

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/px64/px64/world"
)

const tickBytes = sampleRate / world.TicksPerSecond * frameBytes

// A Track is what a world plays in a stretch of time, as heard from beside
// every block at once.
type Track struct {
	length world.Tick
	sounds []timedSound // in order of tick
}

type timedSound struct {
	tick  world.Tick
	sound world.Sound
}

// NewTrack returns a silent score, unless it would be too long for a WAV file.
func NewTrack(length world.Tick) (*Track, error) {
	const longest = (math.MaxUint32 - wavHeaderBytes) / tickBytes
	if length < 0 || length > longest {
		return nil, fmt.Errorf("a WAV file holds at most %d seconds", longest/world.TicksPerSecond)
	}
	return &Track{length: length}, nil
}

// Add puts a sound at a tick, counted from 0. Ticks must not go backwards.
func (s *Track) Add(tick world.Tick, sound world.Sound) {
	sound.At = world.Point{}
	note := timedSound{tick, sound}
	for i := len(s.sounds) - 1; i >= 0 && s.sounds[i].tick == tick; i-- {
		if s.sounds[i] == note || len(s.sounds)-i == maxVoices {
			return
		}
	}
	s.sounds = append(s.sounds, note)
}

// WriteWAV writes the score as a WAV file.
func (s *Track) WriteWAV(ctx context.Context, w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	if _, err := out.Write(wavHeader(uint32(s.length * tickBytes))); err != nil {
		return err
	}
	m, pcm, notes := mixer{volume: 1}, make([]byte, tickBytes), s.sounds
	for tick := range s.length {
		if err := ctx.Err(); err != nil {
			return err
		}
		for ; len(notes) > 0 && notes[0].tick == tick; notes = notes[1:] {
			m.add(notes[0].sound, world.Point{})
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
