package store

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/pelletier/go-toml/v2"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/world"
)

// positionsFile is apart from world.toml because it changes as players walk.
const positionsFile = "positions.toml"

// A Position is where a player last was.
type Position struct {
	Player string // any text that the server knows the player by
	World  string
	At     world.Point
	// Resumes says that the player has ever asked to come back to their position.
	Resumes bool
}

type positionsDocument struct {
	Positions []positionRow `toml:"positions" comment:"Where players last were, the newest last. Without this file they start at the spawn."`
}

type positionRow struct {
	Player  string  `toml:"player"`
	World   string  `toml:"world"`
	At      []int32 `toml:"at"`
	Resumes bool    `toml:"resumes,omitempty"`
}

// Positions returns what SetPositions last saved.
func (s *Store) Positions() (positions []Position, err error) {
	path := filepath.Join(s.dir, positionsFile)
	data, err := smallfile.ReadText(path, maxSettingsFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if positions, err = decodePositions(data); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return positions, nil
}

func decodePositions(data []byte) (positions []Position, err error) {
	var doc positionsDocument
	if err := toml.Unmarshal(data, &doc); err != nil {
		return nil, withLine(err)
	}
	for _, row := range doc.Positions {
		at, err := point("each at", row.At)
		if err != nil {
			return nil, err
		}
		positions = append(positions, Position{row.Player, row.World, at, row.Resumes})
	}
	return positions, nil
}

// SetPositions saves where players last were, and waits for the disk. One call may run at a time.
func (s *Store) SetPositions(positions []Position) error {
	var doc positionsDocument
	for _, p := range positions {
		doc.Positions = append(doc.Positions, positionRow{p.Player, p.World, pair(p.At), p.Resumes})
	}
	data, err := toml.Marshal(doc)
	if err != nil {
		return err
	}
	return atomicfile.WriteLocked(filepath.Join(s.dir, positionsFile), data)
}
