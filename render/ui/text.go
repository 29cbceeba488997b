package ui

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/px64/px64/render/term"
)

// The styles of text on bars and panels.
var (
	Plain    = term.Style{Fg: term.Grey, Bg: term.PanelBg}
	Strong   = Plain.WithFg(term.White)
	Dim      = Plain.WithFg(term.DimGrey)
	Accent   = Plain.WithFg(term.Yellow)
	Good     = Plain.WithFg(term.LightGreen)
	Bad      = Plain.WithFg(term.LightRed)
	Selected = term.Style{Fg: term.Black, Bg: term.LightCyan}
)

// A Span is a piece of a line, in one style.
type Span struct {
	Text  string
	Style term.Style
}

// A Line is text in several styles.
type Line []Span

// Width returns the line's width in columns.
func (l Line) Width() int {
	total := 0
	for _, span := range l {
		total += term.Width(span.Text)
	}
	return total
}

// Draw prints the line and returns the column after it.
func (l Line) Draw(c term.Canvas, x, y int) int {
	for _, span := range l {
		x = c.Print(x, y, span.Text, span.Style)
	}
	return x
}

// Add returns the line with more text at its end.
func (l Line) Add(text string, style term.Style) Line { return append(l, Span{text, style}) }

// pad returns the line with spaces added, up to a width.
func (l Line) pad(width int, style term.Style) Line {
	return l.Add(strings.Repeat(" ", max(width-l.Width(), 0)), style)
}

func drawLines(c term.Canvas, lines []Line) {
	for y, line := range lines {
		line.Draw(c, 0, y)
	}
}

// Wrap breaks the line into rows of at most width columns, after a space where it can.
func (l Line) Wrap(width int) []Line {
	rows, used := []Line{nil}, 0
	for _, span := range l {
		for word := range strings.SplitAfterSeq(span.Text, " ") {
			for word != "" {
				// A word longer than a whole row starts on this one, if two columns are left.
				if need := term.Width(strings.TrimSuffix(word, " ")); used > 0 && used+need > width && (need <= width || used+2 > width) {
					rows, used = append(rows, nil), 0
				}
				piece := prefix(word, width-used)
				if word[len(piece):] == " " {
					piece = word
				}
				rows[len(rows)-1] = rows[len(rows)-1].Add(piece, span.Style)
				word, used = word[len(piece):], used+term.Width(piece)
			}
		}
	}
	return rows
}

// prefix returns as much of text as fits a width, and at least one character.
func prefix(text string, width int) string {
	for i, r := range text {
		if width -= term.Width(string(r)); width < 0 && i > 0 {
			return text[:i]
		}
	}
	return text
}

// Truncate shortens text to a width, with two dots to show that it did.
func Truncate(text string, width int) string {
	if term.Width(text) <= width {
		return text
	}
	return prefix(text, width-2) + ".."
}

// Sentence returns an error's text with a capital letter and a full stop.
func Sentence(err error) string {
	text := Capitalize(err.Error())
	if last, _ := utf8.DecodeLastRuneInString(text); last != '.' && last != '!' && last != '?' {
		text += "."
	}
	return text
}

// Capitalize returns text with its first letter in upper case.
func Capitalize(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// Hints lists keys and what they do. Its arguments alternate between the two.
func Hints(pairs ...string) Line {
	var line Line
	for i := 0; i+1 < len(pairs); i += 2 {
		line = line.Add(" "+pairs[i], Accent).Add(" "+pairs[i+1]+" ", Dim)
	}
	return line
}
