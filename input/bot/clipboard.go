package bot

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// A clipboard carries out a program's copies and pastes.
type clipboard struct {
	folder edit.Folder // empty if the program may use no files
	copied atomic.Pointer[world.Blueprint]
}

func (c *clipboard) copy(v world.View, a op.Copy) (op.Op, error) {
	blueprint, err := edit.Copy(v, a.Area)
	if err == nil && a.File != "" {
		var name string
		if name, err = c.fileName(a.File); err == nil {
			err = c.folder.Save(name, blueprint, false)
		}
	}
	if err != nil {
		return op.Op{}, err
	}
	c.copied.Store(blueprint)
	return op.CopyReply(blueprint), nil
}

// paste gives build the placements of a paste.
func (c *clipboard) paste(a op.Paste, build func([]world.Place) error) (op.Op, error) {
	blueprint, err := c.source(a)
	if err != nil {
		return op.Op{}, err
	}
	for _, t := range a.Transforms {
		blueprint = t.Apply(blueprint)
	}
	size := blueprint.Bounds().Size()
	if !a.At.Add(size).Sub(world.Pt(1, 1)).Valid() {
		return op.Op{}, fmt.Errorf("%d by %d cells at %v would reach beyond the edge of the world", size.X, size.Y, a.At)
	}
	return op.PasteReply(a.At, size), build(blueprint.Places(a.At))
}

func (c *clipboard) source(a op.Paste) (*world.Blueprint, error) {
	switch copied := c.copied.Load(); {
	case a.Blueprint != nil:
		return a.Blueprint, nil
	case a.File != "":
		name, err := c.fileName(a.File)
		if err != nil {
			return nil, err
		}
		return c.folder.Load(name)
	case copied != nil:
		return copied, nil
	}
	return nil, errors.New(`nothing has been copied: copy first, or give "part", "file" or "blueprint"`)
}

// fileName returns the name to give the folder. One that ends in .6cf is a path, and
// any other with no slash is that of a saved blueprint.
func (c *clipboard) fileName(name string) (string, error) {
	if c.folder == "" {
		return "", errors.New("this bot has no files")
	}
	if filepath.Base(name) == name && strings.EqualFold(filepath.Ext(name), ".6cf") {
		return filepath.Abs(name)
	}
	return name, nil
}
