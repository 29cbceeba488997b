package sound

import (
	"fmt"
	"math"
	"time"

	"github.com/px64/px64/world"
)

const (
	notesPerOctave = 24  // quarter tones
	concertA       = 114 // 440 Hz
	firstDrum      = 240
)

// A timbre describes one sound: a square wave, noise, or both, fading out.
type timbre struct {
	name        string
	pitch, fall float64 // the square starts at pitch+fall Hz and falls to pitch
	tone, noise float64 // their levels
	hiss        bool    // keep only the high frequencies of the noise
	length      time.Duration
}

const ms = time.Millisecond

var drums = [8]timbre{
	{name: "kick", pitch: 45, fall: 130, tone: 1.6, length: 180 * ms},
	{name: "snare", pitch: 170, fall: 90, tone: 0.5, noise: 1.3, length: 180 * ms},
	{name: "closed hi-hat", noise: 0.7, hiss: true, length: 60 * ms},
	{name: "open hi-hat", noise: 0.7, hiss: true, length: 350 * ms},
	{name: "high tom", pitch: 200, fall: 120, tone: 1.1, noise: 0.2, length: 220 * ms},
	{name: "mid tom", pitch: 145, fall: 90, tone: 1.1, noise: 0.2, length: 260 * ms},
	{name: "low tom", pitch: 95, fall: 60, tone: 1.1, noise: 0.2, length: 320 * ms},
	{name: "crash", pitch: 3100, tone: 0.1, noise: 1, hiss: true, length: 1200 * ms},
}

// clicks is keyed by the block, and by whether it turned on.
var clicks = map[world.Sound]timbre{
	{Block: world.Plate, On: true}: {pitch: 900, fall: 600, tone: 0.3, noise: 0.2, length: 25 * ms},
	{Block: world.Plate}:           {pitch: 600, fall: 400, tone: 0.2, noise: 0.15, length: 25 * ms},
	{Block: world.Door, On: true}:  {pitch: 260, fall: -130, tone: 0.5, noise: 0.3, length: 90 * ms},
	{Block: world.Door}:            {pitch: 80, fall: 120, tone: 0.6, noise: 0.4, length: 90 * ms},
}

// timbreOf returns what s sounds like, if it is a sound that this package knows.
func timbreOf(s world.Sound) (timbre, bool) {
	switch {
	case s.Block != world.Meloder:
		t, known := clicks[world.Sound{Block: s.Block, On: s.On}]
		return t, known
	case s.Note >= firstDrum:
		return drum(s.Note), true
	}
	pitch := 440 * math.Exp2((float64(s.Note)-concertA)/notesPerOctave)
	return timbre{pitch: pitch, tone: 1, length: 450 * ms}, true
}

// drum repeats the eight drums over the sixteen characters from 240.
func drum(note uint8) timbre { return drums[int(note-firstDrum)%len(drums)] }

// NoteName names a note, such as "A4", "C#5" or "snare". A plus marks a quarter
// tone sharp, as in "A4+".
func NoteName(note uint8) string {
	if note >= firstDrum {
		return drum(note).name
	}
	letters := [...]string{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"}
	return fmt.Sprint(letters[note%notesPerOctave/2], note/notesPerOctave, "+"[:note%2])
}

// NoteOf returns the note that a Meloder plays. That is its character, except
// that the classic rules start again from the lowest note at 248.
func NoteOf(rules world.Rules, meloder world.Cell) uint8 {
	if rules == world.Classic {
		return meloder.Face.Char % uint8(firstDrum+len(drums))
	}
	return meloder.Face.Char
}
