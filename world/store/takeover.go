package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store/internal/original"
)

// takenOverFile lists what a world has had from the original server's files. Nothing
// is taken twice, so a ban that has been lifted since stays lifted.
const takenOverFile = "taken-over.toml"

type takenOverDocument struct {
	Items []string `toml:"items,multiline" comment:"What px64 has read from the original server's files, and will not read again."`
}

// An originalWorld is what the original server's files say of one world.
type originalWorld struct{ items []originalItem }

// An originalItem is one setting from those files.
type originalItem struct {
	description string // the same at each start
	// apply reports false if the world has a setting of its own, which stays.
	apply func(*Settings, Options) bool
}

func (o *originalWorld) add(apply func(*Settings, Options) bool, format string, args ...any) {
	o.items = append(o.items, originalItem{fmt.Sprintf(format, args...), apply})
}

// addOriginal lists an original server's worlds.
func (w *Worlds) addOriginal(server *original.Server) error {
	w.Original = OriginalServer{server.Name, server.Port, server.Password, server.OperatorPassword}
	main := w.worlds[MainWorld]
	if !holdsWorld(main.dir) { // the original has saved no chunk yet
		main.dir = filepath.Join(w.dir, originalFolder)
	}
	settings, err := server.ReadMainWorld(main.dir)
	if err != nil {
		return err
	}
	main.original = newOriginalWorld(settings)
	for _, addr := range server.Operators {
		main.original.add(func(s *Settings, _ Options) bool { return appendNew(&s.Operators, Identity{Address: addr}) }, "operator %v", addr)
	}
	for _, addr := range server.Bans {
		main.original.add(func(s *Settings, _ Options) bool { return appendNew(&s.Bans, Identity{Address: addr}) }, "ban %v", addr)
	}
	for _, name := range server.Worlds {
		if err := w.addOriginalWorld(server, name); err != nil {
			return err
		}
	}
	for _, skipped := range server.Skipped {
		report := w.log.Warn
		if skipped.Harmless {
			report = w.log.Info
		}
		report("not taken over", "what", skipped.What, "why", skipped.Why)
	}
	return nil
}

func (w *Worlds) addOriginalWorld(server *original.Server, name string) error {
	dir, exists := server.FindFolder(name)
	_, notNumber := strconv.Atoi(name)
	switch {
	case w.worlds[name] != nil:
		return nil
	case !exists && checkWorldName(name) != nil, notNumber == nil && w.worlds[MainWorld].dir == w.dir:
		server.Skip(fmt.Sprintf("the world %q", name), "it has no folder of its own, and cannot have one of that name")
		return nil
	}
	settings, err := server.ReadWorld(dir)
	if err == nil {
		w.worlds[name] = &listedWorld{dir: dir, original: newOriginalWorld(settings)}
	}
	return err
}

func appendNew[T comparable](list *[]T, item T) bool {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
	return true
}

// setIfZero sets a setting that is still at its default, and reports whether it now has the value.
func setIfZero[T comparable](setting *T, value T) bool {
	*setting = cmp.Or(*setting, value)
	return *setting == value
}

func newOriginalWorld(from original.World) *originalWorld {
	o := new(originalWorld)
	o.add(func(s *Settings, options Options) bool {
		return options.Spawn == nil && setIfZero(&s.Spawn, from.Spawn)
	},
		"spawn %d, %d", from.Spawn.X, from.Spawn.Y)
	o.add(func(s *Settings, _ Options) bool {
		return s.Rules == world.Classic && !s.EveryTick &&
			(from.StepsPerSecond == original.DefaultStepsPerSecond && s.StepsPerSecond == 0 || setIfZero(&s.StepsPerSecond, from.StepsPerSecond))
	}, "%d steps a second", from.StepsPerSecond)
	if from.TeleportLocked {
		o.add(func(s *Settings, _ Options) bool { return setIfZero(&s.TeleportLocked, true) }, "/tp for operators only")
	}
	for _, warp := range from.Warps {
		o.add(func(s *Settings, _ Options) bool { return addWarp(s, warp) }, "warp %s to %d, %d", warp.Name, warp.At.X, warp.At.Y)
	}
	for _, area := range from.Protected {
		o.add(func(s *Settings, _ Options) bool { return addArea(s, area) },
			"protection from %d, %d to %d, %d", area.Min.X, area.Min.Y, area.Max.X-1, area.Max.Y-1)
	}
	return o
}

func addArea(s *Settings, r world.Rect) bool {
	if !slices.ContainsFunc(s.Protected, func(a Area) bool { return slices.Contains(a.Parts, r) }) {
		s.Protected = append(s.Protected, NewArea(r))
	}
	return true
}

func addWarp(s *Settings, warp world.Warp) bool {
	for name, at := range s.Warps {
		if strings.EqualFold(name, warp.Name) {
			return at == warp.At
		}
	}
	if s.Warps == nil {
		s.Warps = map[string]world.Point{}
	}
	s.Warps[warp.Name] = warp.At
	return true
}

// readTakenOver returns the items that the settings in dir have had. A world whose
// settings have been removed starts afresh.
func readTakenOver(dir string) (items []string, err error) {
	if _, err := os.Stat(filepath.Join(dir, settingsFile)); err != nil {
		return nil, nil
	}
	path := filepath.Join(dir, takenOverFile)
	data, err := smallfile.ReadText(path, maxSettingsFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var doc takenOverDocument
	if err = toml.Unmarshal(data, &doc); saysNothing(data) {
		err = errEmptied
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w: restore it from a backup, or delete it to take everything over again", path, withLine(err))
	}
	return doc.Items, nil
}

func (o *originalWorld) newItems(taken []string) []originalItem {
	known := map[string]bool{}
	for _, description := range taken {
		known[description] = true
	}
	return slices.DeleteFunc(slices.Clone(o.items), func(item originalItem) bool { return known[item.description] })
}

func (o *originalWorld) isTakenOver(dir string) bool {
	taken, err := readTakenOver(dir)
	return err == nil && len(o.newItems(taken)) == 0
}

// open opens the world, and applies the items that it has not had yet.
func (o *originalWorld) open(dir string, options Options) (*Store, error) {
	if _, err := os.Stat(filepath.Join(dir, settingsFile)); errors.Is(err, fs.ErrNotExist) {
		options.Rules = cmp.Or(options.Rules, new(world.Classic))
		if err := atomicfile.Remove(filepath.Join(dir, takenOverFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	taken, err := readTakenOver(dir)
	if err != nil {
		return nil, err
	}
	s, err := Open(dir, options)
	items := o.newItems(taken)
	if err != nil || len(items) == 0 {
		return s, err
	}
	settings := s.Settings()
	for _, item := range items {
		if taken = append(taken, item.description); item.apply(&settings, options) {
			s.log.Info("taken over", "what", item.description)
		} else {
			s.log.Warn("not taken over", "what", item.description, "why", "a flag or world.toml says otherwise")
		}
	}
	// The settings come first: after a crash between the two, the items are only applied again.
	record, err := toml.Marshal(takenOverDocument{taken})
	if err = cmp.Or(err, writeSettings(s.dir, settings)); err == nil {
		err = atomicfile.WriteLocked(filepath.Join(s.dir, takenOverFile), record)
	}
	if err = cmp.Or(err, atomicfile.SyncDir(s.dir)); err != nil {
		return nil, errors.Join(fmt.Errorf("saving the original server's settings: %w", err), s.Close())
	}
	s.SetSettings(settings)
	return s, nil
}
