package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/world/store/internal/original"
)

const (
	// MainWorld is the name of the world that players join in, as on the original server.
	MainWorld = originalFolder

	// worldsFolder holds the worlds that px64 adds, so no name can clash with the main world's files.
	worldsFolder = "worlds"
	// deletedFile, in a world's folder, keeps that world off the list.
	deletedFile = "deleted"
)

// Worlds is the folder of a server: a main world, and any others. It may be one that
// the original server has left. Its methods are for one goroutine at a time.
type Worlds struct {
	// Original is what an original server's config.txt says of the server itself, or zero.
	Original OriginalServer

	dir    string
	log    *slog.Logger
	worlds map[string]*listedWorld // by name, including the deleted ones
}

// OriginalServer is the settings that are read from config.txt at each start, and copied nowhere.
type OriginalServer struct {
	Name                       string
	Port                       uint16 // 0 if the file has none
	Password, OperatorPassword string
}

type listedWorld struct {
	dir      string
	deleted  bool
	original *originalWorld // nil unless the original server made it
}

// WorldName returns the name of the world that someone has typed: case does not count.
func WorldName(typed string) string { return strings.ToLower(strings.TrimSpace(typed)) }

// checkWorldName returns an error unless a name makes a folder on every system.
func checkWorldName(name string) error {
	if !regexp.MustCompile(`^\$?[a-z0-9][a-z0-9_-]{0,31}$`).MatchString(name) {
		return errors.New("a world's name is up to 32 of a to z, 0 to 9, - and _, starts with a letter or a digit, and may have $ in front")
	}
	if regexp.MustCompile(`^(con|prn|aux|nul|com[0-9]|lpt[0-9])$`).MatchString(name) {
		return fmt.Errorf("a world cannot be called %s, which Windows allows no folder to be", name)
	}
	return nil
}

// FindWorlds lists the worlds in a folder, which need not exist, and changes nothing. It
// logs what it cannot take over from an original server, and refuses a damaged file of one.
func FindWorlds(dir string, log *slog.Logger) (*Worlds, error) {
	w := &Worlds{
		dir: dir, log: cmp.Or(log, slog.New(slog.DiscardHandler)),
		worlds: map[string]*listedWorld{MainWorld: {dir: locate(dir)}},
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return w, nil // opening the main world says what is wrong, if anything is
	}
	server, err := original.ReadServer(dir)
	if err == nil && server != nil {
		err = w.addOriginal(server)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot take over from the original server: %w: repair that file, or move it away", err)
	}
	entries, err := os.ReadDir(filepath.Join(dir, worldsFolder))
	if info, _ := os.Stat(filepath.Join(dir, worldsFolder)); err != nil && info != nil && info.IsDir() {
		return nil, fmt.Errorf("listing the worlds: %w", err)
	}
	for _, entry := range entries {
		name, path := WorldName(entry.Name()), filepath.Join(dir, worldsFolder, entry.Name())
		switch {
		case !Exists(path):
		case checkWorldName(name) != nil:
			w.log.Warn("a world is left out", "dir", path, "why", checkWorldName(name))
		case w.worlds[name] != nil:
			w.log.Warn("a world is left out", "dir", path, "why", "another has its name")
		default:
			w.worlds[name] = &listedWorld{dir: locate(path)}
		}
	}
	for name, listed := range w.worlds {
		_, err := os.Lstat(filepath.Join(listed.dir, deletedFile))
		listed.deleted = err == nil && name != MainWorld
	}
	return w, nil
}

// Names returns the name of each world but the main one, in order.
func (w *Worlds) Names() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(w.worlds)), func(name string) bool { return name == MainWorld || w.worlds[name].deleted })
}

// Dir returns the folder of one of the worlds.
func (w *Worlds) Dir(name string) string { return w.worlds[name].dir }

// Open is [Open] for one of the worlds. It first takes over whatever is new in the
// original server's files. The options win over those.
func (w *Worlds) Open(name string, options Options) (*Store, error) {
	switch listed := w.worlds[name]; {
	case listed == nil:
		return nil, fmt.Errorf("%s has no world called %q", w.dir, name)
	case listed.original != nil:
		return listed.original.open(listed.dir, options)
	default:
		return Open(listed.dir, options)
	}
}

// Settings returns the settings of a world that is not open, having first taken over
// whatever is new in the original server's files.
func (w *Worlds) Settings(name string) (Settings, error) {
	if listed := w.worlds[name]; listed != nil && (listed.original == nil || listed.original.isTakenOver(listed.dir)) {
		settings, _, err := readSettings(listed.dir)
		return settings, err
	}
	s, err := w.Open(name, Options{Log: w.log.With("world", name)})
	if err != nil {
		return Settings{}, err
	}
	return s.Settings(), s.Close()
}

// Add makes a world, or brings back a deleted one, which keeps its own settings.
func (w *Worlds) Add(name string, settings Settings) (broughtBack bool, err error) {
	if listed := w.worlds[name]; listed != nil && listed.deleted {
		if err := atomicfile.Remove(filepath.Join(listed.dir, deletedFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return false, err
		}
		listed.deleted = false
		return true, atomicfile.SyncDir(listed.dir)
	}
	if err := checkWorldName(name); err != nil {
		return false, err
	}
	dir := filepath.Join(w.dir, worldsFolder, name)
	if w.worlds[name] != nil || Exists(dir) {
		return false, fmt.Errorf("there is a world called %s already; one that was copied in is listed after a restart", name)
	}
	if err := Write(dir, settings, nil); err != nil {
		return false, err
	}
	w.worlds[name] = &listedWorld{dir: dir}
	return false, errors.Join(atomicfile.SyncDir(filepath.Dir(dir)), atomicfile.SyncDir(w.dir))
}

// Delete takes a world off the list, and keeps its folder.
func (w *Worlds) Delete(name string) error {
	listed := w.worlds[name]
	if listed == nil || name == MainWorld {
		return fmt.Errorf("there is no world called %q to delete", name)
	}
	note := "This world was deleted. /addworld " + name + " brings it back, as does removing this file.\n"
	if err := atomicfile.Write(filepath.Join(listed.dir, deletedFile), []byte(note)); err != nil {
		return err
	}
	listed.deleted = true
	return atomicfile.SyncDir(listed.dir)
}
