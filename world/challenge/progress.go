package challenge

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// Progress is a player's best score in each challenge, and the part that made it.
//
// Its folder has a blueprint for each part, and the file scores.txt. That has a line of
// blocks, steps and name for each new best score, so a challenge's last line counts.
type Progress struct {
	// Dir is the folder. With none, progress lasts only as long as this value.
	Dir string

	best  map[string]Score
	parts map[string]*world.Blueprint // those made since the program began
}

const maxScoresFile = 16 << 20

func (p *Progress) file() string { return filepath.Join(p.Dir, "scores.txt") }

// Load reads the scores. If a line is damaged it returns an error, and has read the others.
func (p *Progress) Load() error {
	lines, err := p.readLines()
	for i, line := range lines {
		if words := strings.Fields(line); len(words) >= 3 && numbers(words[:2]...) != nil {
			n := numbers(words[:2]...)
			p.remember(text.Clean(strings.Join(words[2:], " ")), Score{n[0], n[1]})
		} else if len(words) > 0 && err == nil {
			err = fmt.Errorf("%s:%d: this is not blocks, steps and a challenge's name", p.file(), i+1)
		}
	}
	return err
}

func (p *Progress) readLines() ([]string, error) {
	if p.Dir == "" {
		return nil, nil
	}
	data, err := smallfile.ReadText(p.file(), maxScoresFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("reading your scores: %w", err)
	}
	return strings.FieldsFunc(strings.ReplaceAll(string(data), "\r\n", "\n"), func(r rune) bool { return r == '\n' || r == '\r' }), nil
}

func (p *Progress) remember(name string, score Score) {
	if p.best == nil {
		p.best, p.parts = map[string]Score{}, map[string]*world.Blueprint{}
	}
	p.best[name] = score
}

// Best returns the best score in a challenge, and whether it has been solved.
func (p *Progress) Best(name string) (Score, bool) {
	score, solved := p.best[name]
	return score, solved
}

// Names lists the challenges that have been solved, in order of name.
func (p *Progress) Names() []string { return slices.Sorted(maps.Keys(p.best)) }

// Part returns the part that has the best score in a challenge.
func (p *Progress) Part(name string) (*world.Blueprint, error) {
	if part := p.parts[name]; part != nil {
		return part, nil
	}
	return edit.Folder(p.Dir).Load(name)
}

// Record keeps a solution unless an earlier one is better. If it cannot be saved
// it is still kept for this run.
func (p *Progress) Record(c *Challenge, s Solved) (kept bool, _ error) {
	old, again := p.best[c.Name]
	if again && old.beats(s.Score, c.Par) {
		return false, nil
	}
	p.remember(c.Name, s.Score)
	if p.parts[c.Name] = s.Part; p.Dir == "" {
		return true, nil
	}
	lines, err := p.readLines() // again, since another game may have added to them
	if err == nil {
		err = edit.Folder(p.Dir).Save(c.Name, s.Part, true)
	}
	if err == nil && (!again || old != s.Score) {
		lines = append(lines, fmt.Sprintf("%d %d %s\n", s.Score.Blocks, s.Score.Steps, c.Name))
		err = atomicfile.Write(p.file(), []byte(strings.Join(lines, "\n")))
	}
	if err != nil {
		return true, fmt.Errorf("saving your progress: %w", err)
	}
	return true, nil
}
