package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"time"

	"github.com/pelletier/go-toml/v2"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/smallfile"
)

// namesFile is apart from world.toml because it changes when players join.
const namesFile = "names.toml"

// A RegisteredName is a name that only one key may use.
type RegisteredName struct {
	Name string    `toml:"name"`
	Key  string    `toml:"key"`  // its fingerprint
	Used time.Time `toml:"used"` // the last day on which it was
}

type namesDocument struct {
	Names []RegisteredName `toml:"names" comment:"Which key has which name. Edit this file only while the world is closed."`
}

func readNames(dir string) ([]RegisteredName, error) {
	path := filepath.Join(dir, namesFile)
	data, err := smallfile.ReadText(path, maxSettingsFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("reading the world's names: %w", err)
	}
	if saysNothing(data) {
		return nil, fmt.Errorf("%s: %w: restore it from a backup, or delete it to free every name", path, errEmptied)
	}
	var doc namesDocument
	if err := toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(&doc); err != nil {
		return nil, fmt.Errorf("%s: %w", path, withLine(err))
	}
	for i, entry := range doc.Names {
		if entry.Name == "" || entry.Key == "" {
			return nil, fmt.Errorf("%s: entry %d needs both a name and a key", path, i+1)
		}
	}
	return doc.Names, nil
}

func writeNames(dir string, names []RegisteredName) error {
	path := filepath.Join(dir, namesFile)
	if len(names) == 0 {
		if err := atomicfile.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	data, err := toml.Marshal(namesDocument{names})
	if err != nil {
		return err
	}
	return atomicfile.WriteLocked(path, data)
}
