package ui

import (
	"fmt"
	"slices"

	"github.com/px64/px64/render/term"
	"github.com/px64/px64/world/circuit"
)

// TruthTablePage returns a page that shows a table, and says how long its circuit takes to settle.
func TruthTablePage(t *circuit.Table) *Page {
	const rowsPerHeading = 16
	var heading Line
	for _, pin := range t.Inputs {
		heading = heading.Add(pin.Name+" ", Accent)
	}
	heading = heading.Add("│ ", Dim)
	for _, pin := range t.Outputs {
		heading = heading.Add(pin.Name+" ", Accent)
	}
	heading = heading.Add("│ steps", Dim)

	section := append(Line{{settlingSummary(t), Plain}}.Wrap(max(heading.Width(), 34)), nil)
	for rows := range slices.Chunk(t.Rows, rowsPerHeading) {
		section = append(section, heading)
		for _, row := range rows {
			section = append(section, tableRow(t, row))
		}
	}
	return &Page{Title: "Truth table", Sections: [][]Line{section}}
}

func tableRow(t *circuit.Table, row circuit.Row) (line Line) {
	add := func(pin circuit.Pin, level circuit.Level) {
		style := [...]term.Style{circuit.Off: Plain, circuit.On: Good, circuit.Changing: Bad}[level]
		line = line.Add(fmt.Sprintf("%-*s ", term.Width(pin.Name), level), style)
	}
	for i, on := range row.Inputs {
		add(t.Inputs[i], circuit.LevelOf(on))
	}
	line = line.Add("│ ", Dim)
	for i, level := range row.Outputs {
		add(t.Outputs[i], level)
	}
	switch line = line.Add("│ ", Dim); {
	case row.Settled:
		return line.Add(fmt.Sprintf("%5d", row.Steps), Plain)
	case row.Period > 0:
		return line.Add(fmt.Sprintf("never: repeats every %d", row.Period), Bad)
	}
	return line.Add(fmt.Sprintf("over %d", circuit.MaxSteps), Bad)
}

func settlingSummary(t *circuit.Table) string {
	steps, repeating, slow, anyOn := 0, 0, 0, false
	for _, row := range t.Rows {
		anyOn = anyOn || slices.Contains(row.Outputs, circuit.On)
		switch {
		case row.Settled:
			steps = max(steps, row.Steps)
		case row.Period > 0:
			repeating++
		default:
			slow++
		}
	}
	summary := fmt.Sprintf("It settles within %d steps.", steps)
	switch {
	case repeating == len(t.Rows):
		summary = "It never settles."
	case repeating > 0:
		summary = fmt.Sprintf("It never settles in %d of %d cases.", repeating, len(t.Rows))
	case slow > 0:
		summary = fmt.Sprintf("It was still changing after %d steps in %d of %d cases.", circuit.MaxSteps, slow, len(t.Rows))
	case steps == 0 && !anyOn:
		summary = "No output ever turns on."
	case steps == 1:
		summary = "It settles within 1 step."
	}
	if t.Remembers {
		summary += " It has memory: in another order, the same inputs give other outputs."
	}
	return summary
}
