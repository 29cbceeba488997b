package sound

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/px64/px64/world"
)

func note(n uint8) world.Sound { return world.Sound{Block: world.Meloder, Note: n} }

// listen returns each ear's next fifth of a second.
func listen(m *mixer) (left, right []float64) {
	pcm := make([]byte, sampleRate/5*frameBytes)
	for m.fill(pcm); len(pcm) > 0; pcm = pcm[frameBytes:] {
		left = append(left, float64(int16(binary.LittleEndian.Uint16(pcm))))
		right = append(right, float64(int16(binary.LittleEndian.Uint16(pcm[2:]))))
	}
	return left, right
}

func solo(s world.Sound, offset world.Point) (left, right []float64) {
	m := mixer{volume: 1}
	m.add(s, offset)
	return listen(&m)
}

func energy(samples []float64) (sum float64) {
	for _, s := range samples {
		sum += s * s
	}
	return sum
}

// pitch measures the time from the first rise through zero to the last.
func pitch(samples []float64) float64 {
	var rises []int
	for i := 1; i < len(samples); i++ {
		if samples[i-1] < 0 && samples[i] >= 0 {
			rises = append(rises, i)
		}
	}
	return float64(len(rises)-1) * sampleRate / float64(rises[len(rises)-1]-rises[0])
}

func TestNotesHaveTheirPitchAndName(t *testing.T) {
	for n, want := range map[uint8]struct {
		name string
		hz   float64
	}{
		0: {"C0", 16.352}, 96: {"C4", 261.63}, 114: {"A4", 440}, 115: {"A4+", 452.89}, 122: {"C#5", 554.37}, 239: {"B9+", 16267},
	} {
		left, _ := solo(note(n), world.Point{})
		if got := pitch(left); math.Abs(got/want.hz-1) > 0.002 || NoteName(n) != want.name {
			t.Errorf("note %d is %s at %.2f Hz, want %v", n, NoteName(n), got, want)
		}
	}
	top := world.Cell{Block: world.Meloder, Face: world.Look{Char: 249}}
	if a, b := NoteName(NoteOf(world.Overhaul, top)), NoteName(NoteOf(world.Classic, top)); a != "snare" || b != "C0+" {
		t.Errorf("character 249 is %s and %s", a, b)
	}
}

func TestDrumsAndClicksAreAudibleAndAllDiffer(t *testing.T) {
	var sounds []world.Sound
	for s := range clicks {
		sounds = append(sounds, s)
	}
	for i := range uint8(len(drums)) {
		sounds = append(sounds, note(firstDrum+i))
	}
	seen := map[float64]bool{}
	for _, s := range sounds {
		left, _ := solo(s, world.Point{})
		if e := energy(left); e < 1e8 || seen[e] {
			t.Errorf("%+v has energy %g", s, e)
		}
		seen[energy(left)] = true
	}
}

func TestSoundsPanAndFade(t *testing.T) {
	level := func(x, y int) stereo {
		left, right := solo(note(concertA), world.Pt(x, y))
		return stereo{energy(left), energy(right)}
	}
	here, north, east, far := level(0, 0), level(0, -15), level(15, 0), level(0, hearingRange)
	if north.left != north.right || north.left > here.left/2 || east.left > east.right/2 || east.left == 0 || far != (stereo{}) {
		t.Errorf("here %v, north %v, east %v, far %v", here, north, east, far)
	}
}

func TestTheNumberOfVoicesIsBounded(t *testing.T) {
	m := mixer{volume: 1}
	for range 1000 {
		m.add(note(concertA), world.Point{})
	}
	many, _ := listen(&m)
	if one, _ := solo(note(concertA), world.Point{}); energy(many) != energy(one) {
		t.Error("a thousand of one note differ from one")
	}
	for n := range 256 {
		m.add(note(uint8(n)), world.Pt(30, 0))
	}
	if len(m.voices) != maxVoices || m.voices[0].pitch != 440 {
		t.Errorf("%d voices, the loudest at %v Hz", len(m.voices), m.voices[0].pitch)
	}
}

func TestPlayerHoldsTheDeviceOnlyWhileThereIsSound(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var plays [][]byte
		p := newPlayer(func(_ context.Context, pcm io.Reader) error {
			data, err := io.ReadAll(pcm)
			plays = append(plays, data)
			return err
		})
		play := func(listener world.Point, want int) {
			t.Helper()
			p.Play(note(concertA), listener)
			if synctest.Wait(); len(plays) != want {
				t.Fatalf("the device was opened %d times, want %d", len(plays), want)
			}
		}
		play(world.Pt(100, 0), 0)
		play(world.Point{}, 1)
		p.SetMuted(true)
		play(world.Point{}, 1)
		p.SetMuted(false)
		p.SetVolume(50)
		play(world.Point{}, 2)
		p.Close()
		play(world.Point{}, 2)
		const crest = 75 * frameBytes
		full, half := int16(binary.LittleEndian.Uint16(plays[0][crest:])), int16(binary.LittleEndian.Uint16(plays[1][crest:]))
		if full == 0 || half != full/4 {
			t.Errorf("a sample is %d at full volume and %d at half", full, half)
		}
	})
}

func TestPlayerWithNoDeviceSaysSoOnceAndKeepsTrying(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		tries, reports := 0, 0
		p := newPlayer(func(context.Context, io.Reader) error {
			tries++
			return errors.New("no device")
		})
		defer p.Close()
		for range 25 {
			p.Play(note(concertA), world.Point{})
			time.Sleep(time.Second)
			if synctest.Wait(); p.TakeError() != nil {
				reports++
			}
		}
		if tries != 3 || reports != 1 {
			t.Errorf("%d tries and %d reports", tries, reports)
		}
	})
}

func BenchmarkMixOneSecondOfAllVoices(b *testing.B) {
	m, pcm := mixer{volume: 1}, make([]byte, sampleRate/5*frameBytes)
	for b.Loop() {
		for range 5 {
			for n := range uint8(maxVoices) {
				m.add(note(96+n), world.Point{})
			}
			m.fill(pcm)
		}
	}
}
