package sound

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/px64/px64/world"
)

const (
	sampleRate = 44100
	channels   = 2
	frameBytes = 2 * channels

	// maxVoices bounds the work, however many meloders a world has.
	maxVoices = 32
	// voiceLevel leaves room for a chord before the limiter has much to do.
	voiceLevel = 0.25
	// hearingRange is the distance, in cells, at which a sound has faded to nothing.
	hearingRange = 36
)

// A stereo is a level or a sample for each ear.
type stereo struct{ left, right float64 }

// gainAt returns how loud a sound is in each ear, given where it lies from the listener.
func gainAt(offset world.Point) stereo {
	const fullPan = 20 // cells to one side; even then the far ear gets a little
	x, y := float64(offset.X), float64(offset.Y)
	fade := max(0, 1-math.Hypot(x, y)/hearingRange)
	pan := 0.8 * max(-1, min(x/fullPan, 1))
	return stereo{fade * min(1, 1-pan), fade * min(1, 1+pan)}
}

// A voice is a sound that is being played.
type voice struct {
	timbre
	gain        stereo
	age, frames int
	phase       float64 // of the square, from 0 to 1
	random      uint32
	lastNoise   float64
}

func (v *voice) loudness() float64 {
	return (v.gain.left + v.gain.right) * float64(v.frames-v.age) / float64(v.frames)
}

func (v *voice) next() float64 {
	const attack = sampleRate / 1000 // frames; a sudden start would pop
	left := 1 - float64(v.age)/float64(v.frames)
	v.age++

	step := (v.pitch + v.fall*left*left*left*left) / sampleRate
	if v.phase += step; v.phase >= 1 {
		v.phase--
	}
	sample := v.tone * square(v.phase, step)
	if v.noise > 0 {
		v.random = v.random*1664525 + 1013904223
		noise := float64(int32(v.random)) / math.MaxInt32
		if v.hiss {
			noise, v.lastNoise = noise-v.lastNoise, noise
		}
		sample += v.noise * noise
	}
	return sample * left * left * min(1, float64(v.age)/attack)
}

// square returns a square wave with its edges rounded over one frame each way.
// Sharp edges would alias, and high notes would sound out of tune.
func square(phase, step float64) float64 {
	level := 1.0
	if phase >= 0.5 {
		level, phase = -1, phase-0.5
	}
	if edge := min(phase, 0.5-phase); edge < step {
		level *= edge / step * (2 - edge/step)
	}
	return level
}

// A mixer adds voices together.
type mixer struct {
	voices []voice
	volume float64 // from 0 to 1
}

// add starts a sound that lies at an offset from the listener, if it can be
// heard there. With too many voices, the quietest is dropped.
func (m *mixer) add(s world.Sound, offset world.Point) {
	t, known := timbreOf(s)
	v := voice{timbre: t, gain: gainAt(offset), frames: int(t.length.Seconds() * sampleRate)}
	if !known || v.gain == (stereo{}) {
		return
	}
	for i := range m.voices {
		// Equal sounds that start together play once, so that their levels do not add up.
		if same := &m.voices[i]; same.age == 0 && same.timbre == t {
			same.gain = stereo{max(same.gain.left, v.gain.left), max(same.gain.right, v.gain.right)}
			return
		}
	}
	if m.voices = append(m.voices, v); len(m.voices) > maxVoices {
		slices.SortFunc(m.voices, func(a, b voice) int { return cmp.Compare(b.loudness(), a.loudness()) })
		m.voices = m.voices[:maxVoices]
	}
}

// fill writes the next frames, as many as fit in pcm.
func (m *mixer) fill(pcm []byte) {
	for ; len(pcm) >= frameBytes && len(m.voices) > 0; pcm = pcm[frameBytes:] {
		var sum stereo
		ended := false
		for i := range m.voices {
			v := &m.voices[i]
			sample := v.next()
			sum = stereo{sum.left + sample*v.gain.left, sum.right + sample*v.gain.right}
			ended = ended || v.age == v.frames
		}
		binary.LittleEndian.PutUint16(pcm, m.quantize(sum.left))
		binary.LittleEndian.PutUint16(pcm[2:], m.quantize(sum.right))
		if ended {
			m.voices = slices.DeleteFunc(m.voices, func(v voice) bool { return v.age == v.frames })
		}
	}
	clear(pcm)
}

// quantize limits a sample softly, so that a loud chord does not crackle.
func (m *mixer) quantize(sample float64) uint16 {
	return uint16(int16(math.Tanh(sample*voiceLevel) * m.volume * math.MaxInt16))
}
