package ui

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/render/sound"
	"github.com/px64/px64/render/term"
)

// A NotePicker is a panel that chooses a Meloder's note on a piano keyboard, or one of its drums.
type NotePicker struct {
	Note uint8            // the selected note
	Play func(note uint8) // sounds each note as it is selected
	Pick func(note uint8) // runs as the picker closes

	lastPitch uint8 // the last selected note that was not a drum
	buttons   pickerButtons
}

// Notes are in quarter tones, and the drums come after ten octaves.
const (
	semitone, octave = 2, 24
	firstDrum, drums = 240, 8
	middleC          = 4 * octave

	// pianoKeys has the letter of each white key of an octave, and a space for each black one.
	pianoKeys     = "c d ef g a b"
	pianoOctaves  = 2
	whiteKeyWidth = 5
	pianoWidth    = pianoOctaves * 7 * whiteKeyWidth
)

// pitch returns the note whose octaves the keyboard shows.
func (p *NotePicker) pitch() int {
	switch {
	case p.Note < firstDrum:
		return int(p.Note)
	case p.lastPitch == 0:
		return middleC
	}
	return int(p.lastPitch)
}

// selectNote selects and sounds a note, if there is such a note.
func (p *NotePicker) selectNote(note int) {
	if note >= 0 && note < firstDrum+drums {
		p.lastPitch, p.Note = uint8(p.pitch()), uint8(note)
		p.Play(p.Note)
	}
}

// Draw implements [Panel].
func (p *NotePicker) Draw(c term.Canvas) {
	inside := drawWindow(c, pianoWidth, 13, "Note", Hints("←→", "note", "↑↓", "octave", "tab", "drums", "space", "play", "esc", "back"))
	p.buttons = pickerButtons{}
	first := p.pitch() - p.pitch()%(pianoOctaves*octave)
	for i := range pianoOctaves {
		p.drawOctave(inside.Sub(i*7*whiteKeyWidth, 0, pianoWidth, 6), first+i*octave)
	}
	p.buttons.bars.drawButtons(inside.Row(6), 0, []Button{
		{"<", "lower", func() { p.changeOctave(-pianoOctaves) }}, {">", "higher", func() { p.changeOctave(pianoOctaves) }},
		{"+", "quarter tone", p.toggleQuarterTone}, {"a-g #", "by name", nil}, {"0-9", "octave", nil},
	})
	for i := range drums {
		const perRow = 4
		label := Line{{" " + sound.NoteName(uint8(firstDrum+i)) + " ", Plain}}
		if p.Note >= firstDrum && int(p.Note-firstDrum)%drums == i {
			label = Line{{"►" + label[0].Text[1:], Selected}}
		}
		p.buttons.draw(inside, i%perRow*pianoWidth/perRow, 9+i/perRow, label, func() { p.selectNote(firstDrum + i) })
	}
	inside.Print(1, 8, "Drums", Plain.WithFg(term.LightCyan))
	p.buttons.drawFooter(inside, Line{{" " + sound.NoteName(p.Note), Strong}, {fmt.Sprintf("  character %d", p.Note), Dim}})
}

// drawOctave draws the twelve keys from a C. The black ones are drawn last, over the white.
func (p *NotePicker) drawOctave(c term.Canvas, first int) {
	const blackRows, whiteRows = 3, 6
	var white []clickTarget
	for _, black := range []bool{false, true} {
		x := 0
		for i, letter := range pianoKeys {
			note := first + i*semitone
			switch {
			case letter != ' ' && !black:
				key := c.Sub(x, 0, whiteKeyWidth-1, whiteRows)
				white = append(white, p.drawKey(key, note, term.Style{Fg: term.Black, Bg: term.White}))
			case letter == ' ' && black:
				key := c.Sub(x-2, 0, 3, blackRows)
				p.buttons.bars.targets = append(p.buttons.bars.targets, p.drawKey(key, note, term.Style{Fg: term.White, Bg: term.Black}))
			}
			if letter != ' ' {
				x += whiteKeyWidth
			}
		}
	}
	p.buttons.bars.targets = append(p.buttons.bars.targets, white...) // a click finds the black ones first
}

func (p *NotePicker) drawKey(key term.Canvas, note int, style term.Style) clickTarget {
	w, h := key.Size()
	name, selected := sound.NoteName(uint8(note)), int(p.Note)/semitone == note/semitone
	if selected {
		style = term.Style{Fg: term.Black, Bg: term.Yellow}
	}
	key.Fill(style.Bg)
	key.Print((w-len(name))/2, h-1, name, style)
	if selected {
		key.Set(1, h-2, '▼', style)
	}
	return clickTarget{key.Area(), func() { p.selectNote(note) }}
}

// Handle implements [Panel].
func (p *NotePicker) Handle(event tcell.Event) bool {
	key := p.buttons.keyFor(event)
	if key == nil {
		return false
	}
	switch key.Key() {
	case tcell.KeyLeft:
		p.step(-1)
	case tcell.KeyRight:
		p.step(+1)
	case tcell.KeyUp:
		p.changeOctave(+1)
	case tcell.KeyDown:
		p.changeOctave(-1)
	case tcell.KeyTab, tcell.KeyBacktab:
		if p.Note < firstDrum {
			p.selectNote(firstDrum)
		} else {
			p.selectNote(p.pitch())
		}
	case tcell.KeyRune:
		p.typed(unicode.ToLower(key.Rune()))
	case tcell.KeyEnter:
		p.Pick(p.Note)
		return true
	}
	return key.Key() == tcell.KeyEscape
}

// step selects the next key or drum, or the one before.
func (p *NotePicker) step(by int) {
	if note := int(p.Note); note >= firstDrum {
		p.selectNote(firstDrum + (note-firstDrum+by+drums)%drums)
	} else {
		p.selectPitch(note - note%semitone + by*semitone)
	}
}

func (p *NotePicker) selectPitch(note int) {
	if note < firstDrum {
		p.selectNote(note)
	}
}

func (p *NotePicker) changeOctave(by int) { p.selectPitch(p.pitch() + by*octave) }
func (p *NotePicker) toggleQuarterTone()  { p.selectPitch(p.pitch() ^ 1) }

func (p *NotePicker) typed(r rune) {
	inOctave := p.pitch() % octave
	switch {
	case r == ' ':
		p.Play(p.Note)
	case r == '#':
		p.step(+1)
	case r == '+':
		p.toggleQuarterTone()
	case r == '<':
		p.changeOctave(-pianoOctaves)
	case r == '>':
		p.changeOctave(pianoOctaves)
	case r >= '0' && r <= '9':
		p.selectPitch(int(r-'0')*octave + inOctave)
	case strings.ContainsRune(pianoKeys, r):
		p.selectPitch(p.pitch() - inOctave + strings.IndexRune(pianoKeys, r)*semitone)
	}
}
