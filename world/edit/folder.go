package edit

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// A Folder is a folder of blueprints. Its methods take a name, with or without
// ".6cf"; one with a slash in it is the path of a file anywhere.
type Folder string

const extension = ".6cf"

// Names lists the blueprints in order.
func (f Folder) Names() ([]string, error) {
	entries, err := os.ReadDir(string(f))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("listing the blueprints: %w", err)
	}
	var names []string
	for _, entry := range entries {
		name := entry.Name()
		if !entry.IsDir() && strings.EqualFold(filepath.Ext(name), extension) && name == text.Clean(name) {
			names = append(names, strings.TrimSuffix(name, extension))
		}
	}
	return names, nil
}

// Path returns the file that a name stands for.
func (f Folder) Path(name string) string {
	if name = strings.TrimSpace(name); !strings.EqualFold(filepath.Ext(name), extension) {
		name += extension
	}
	if rest, ok := strings.CutPrefix(name, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if filepath.Base(name) != name {
		return name
	}
	return filepath.Join(string(f), name)
}

// Load reads a blueprint.
func (f Folder) Load(name string) (*world.Blueprint, error) {
	file, err := os.Open(f.Path(name))
	if err != nil {
		return nil, fmt.Errorf("loading the blueprint %q: %w", name, err)
	}
	defer file.Close()
	b, err := world.ReadBlueprint(file)
	if err != nil {
		return nil, fmt.Errorf("loading %s: %w", file.Name(), err)
	}
	return b, nil
}

// Save writes a blueprint. Unless replace is set, a name that is taken gives an
// error that is [fs.ErrExist].
func (f Folder) Save(name string, b *world.Blueprint, replace bool) error {
	path := f.Path(name)
	if filepath.Base(path) == extension || name != text.Clean(name) {
		return fmt.Errorf("a blueprint cannot be named %q: give it a name such as adder", name)
	}
	if _, err := os.Stat(path); err == nil && !replace {
		return fmt.Errorf("saving %s: %w", path, fs.ErrExist)
	}
	if err := atomicfile.Stream(path, func(w io.Writer) error { return world.WriteBlueprint(w, b) }); err != nil {
		return fmt.Errorf("saving the blueprint %q: %w", name, err)
	}
	return nil
}
