package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// format is the version of the folder's layout, of world.toml and of the journal.
const format = 1

// Settings is everything about a world but its cells. It is kept in world.toml, but for
// the names, which are in names.toml.
type Settings struct {
	Rules world.Rules
	Spawn world.Point
	// EveryTick steps the classic rules on every tick, and not on every third.
	EveryTick bool
	// StepsPerSecond, from 1 to 100, is another pace for the classic rules, unless EveryTick is set. 0 means 10.
	StepsPerSecond int

	PvP            bool // bullets hurt players
	LineOfSight    bool // players see only what is in their line of sight
	Locked         bool // only operators build
	TeleportLocked bool // only operators use /tp

	// MaxChunks is how many chunks a server may have loaded. 0 means the server's default.
	MaxChunks int
	// MaxHistory is how many edits the history keeps. 0 means twenty million. It is read when the world is opened.
	MaxHistory int
	// Kept has a point in each machine that runs with nobody near.
	Kept []world.Point

	Warps     map[string]world.Point
	Protected []Area
	Operators []Identity
	Bans      []Identity
	Names     []RegisteredName // in the order of first use
}

// An Identity names a player by any of name, address and key.
type Identity struct {
	Name    string     `toml:"name"`
	Address netip.Addr `toml:"address"`       // the zero Addr for none
	Key     string     `toml:"key,omitempty"` // its fingerprint
}

// Clone returns settings that share no memory with s.
func (s Settings) Clone() Settings {
	s.Names = slices.Clone(s.Names)
	s.Warps, s.Protected = maps.Clone(s.Warps), cloneAreas(s.Protected)
	s.Operators, s.Bans, s.Kept = slices.Clone(s.Operators), slices.Clone(s.Bans), slices.Clone(s.Kept)
	return s
}

// document is world.toml. Coordinates are lists: x, y for a point, and the
// north-west and south-east cells for an area.
type document struct {
	Format         int                `toml:"format" comment:"A px64 world. Edit this file only while the world is closed."`
	Rules          string             `toml:"rules" comment:"overhaul or classic"`
	Spawn          []int32            `toml:"spawn" comment:"x, y"`
	EveryTick      bool               `toml:"every_tick" comment:"Step the classic rules 30 times a second, not 10."`
	StepsPerSecond int                `toml:"steps_per_second,omitempty" comment:"Or this often, from 1 to 100."`
	PvP            bool               `toml:"pvp,omitempty"`
	LineOfSight    bool               `toml:"raycast,omitempty"`
	Locked         bool               `toml:"locked,omitempty"`
	TeleportLocked bool               `toml:"tp_locked,omitempty" comment:"Only operators can use /tp."`
	MaxChunks      int32              `toml:"max_chunks,omitempty" comment:"How many chunks may be loaded at once."`
	MaxHistory     int32              `toml:"max_history,omitempty" comment:"How many edits the history keeps."`
	Kept           [][]int32          `toml:"kept,omitempty" comment:"x, y in each machine that runs with nobody near"`
	Protected      [][]int32          `toml:"protected,omitempty" comment:"west, north, east, south"`
	Warps          map[string][]int32 `toml:"warps,omitempty"`
	Areas          []areaDocument     `toml:"areas,omitempty"`
	Operators      []Identity         `toml:"operators,omitempty"`
	Bans           []Identity         `toml:"bans,omitempty"`
}

func pair(p world.Point) []int32 { return []int32{int32(p.X), int32(p.Y)} }

func point(key string, pair []int32) (world.Point, error) {
	if len(pair) != 2 {
		return world.Point{}, fmt.Errorf("%s must be two numbers, such as [-4, 1]", key)
	}
	return world.Pt(int(pair[0]), int(pair[1])), nil
}

func encodeSettings(s Settings) ([]byte, error) {
	doc := document{
		Format: format, Rules: s.Rules.String(), Spawn: pair(s.Spawn), EveryTick: s.EveryTick, StepsPerSecond: s.StepsPerSecond,
		PvP: s.PvP, LineOfSight: s.LineOfSight, Locked: s.Locked, TeleportLocked: s.TeleportLocked, MaxChunks: int32(s.MaxChunks),
		Warps: map[string][]int32{}, Operators: s.Operators, Bans: s.Bans, MaxHistory: int32(s.MaxHistory),
	}
	for name, at := range s.Warps {
		doc.Warps[name] = pair(at)
	}
	for _, at := range s.Kept {
		doc.Kept = append(doc.Kept, pair(at))
	}
	doc.Protected, doc.Areas = encodeAreas(s.Protected)
	return toml.Marshal(doc)
}

func decodeSettings(data []byte) (Settings, error) {
	data, err := io.ReadAll(text.Decode(bytes.NewReader(data)))
	if err != nil {
		return Settings{}, err
	}
	if saysNothing(data) {
		return Settings{}, fmt.Errorf("%w: restore it from a backup, or give it the line rules = 'overhaul' or rules = 'classic'", errEmptied)
	}
	// The version comes first: a later format may have keys that this one has not.
	var version struct{ Format int }
	if toml.Unmarshal(data, &version) == nil && version.Format > format {
		return Settings{}, fmt.Errorf("the world has format %d and this px64 reads format %d: update px64", version.Format, format)
	}
	doc := document{Rules: world.Overhaul.String(), Spawn: []int32{0, 0}}
	if err := toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(&doc); err != nil {
		return Settings{}, withLine(err)
	}
	return doc.settings()
}

// errEmptied marks a file that has lost what it said. Opening the world with defaults
// would lose its rules and its bans for good.
var errEmptied = errors.New("the file has nothing in it, as after a crash or a failed save")

// saysNothing reports whether a TOML file has only comments, white space and zero bytes.
func saysNothing(data []byte) bool {
	for line := range bytes.Lines(data) {
		if line = bytes.Trim(line, " \t\r\n\x00"); len(line) > 0 && line[0] != '#' {
			return false
		}
	}
	return true
}

// withLine adds the line number to an error in the file.
func withLine(err error) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := unknown.Errors[0].Position()
		return fmt.Errorf("line %d: unknown key %q", line, strings.Join(unknown.Errors[0].Key(), "."))
	}
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := syntax.Position()
		return fmt.Errorf("line %d: %s", line, strings.TrimPrefix(syntax.Error(), "toml: "))
	}
	return err
}

func (doc document) settings() (s Settings, err error) {
	s = Settings{
		EveryTick: doc.EveryTick, StepsPerSecond: doc.StepsPerSecond, PvP: doc.PvP, LineOfSight: doc.LineOfSight, Locked: doc.Locked, TeleportLocked: doc.TeleportLocked,
		Operators: doc.Operators, Bans: doc.Bans, MaxChunks: int(doc.MaxChunks), MaxHistory: int(doc.MaxHistory),
	}
	if s.StepsPerSecond < 0 || s.StepsPerSecond > 100 {
		return s, fmt.Errorf("steps_per_second is %d: it must be from 1 to 100", s.StepsPerSecond)
	}
	if s.MaxChunks < 0 {
		return s, fmt.Errorf("max_chunks is %d: it cannot be negative", s.MaxChunks)
	}
	if s.MaxHistory < 0 {
		return s, fmt.Errorf("max_history is %d: it cannot be negative", s.MaxHistory)
	}
	for _, pair := range doc.Kept {
		at, err := point("each entry of kept", pair)
		if err != nil {
			return s, err
		}
		s.Kept = append(s.Kept, at)
	}
	if s.Rules, err = world.ParseRules(doc.Rules); err != nil {
		return s, err
	}
	if s.Spawn, err = point("spawn", doc.Spawn); err != nil {
		return s, err
	}
	for name, at := range doc.Warps {
		if s.Warps == nil {
			s.Warps = map[string]world.Point{}
		}
		if s.Warps[name], err = point(fmt.Sprintf("the warp %q", name), at); err != nil {
			return s, err
		}
	}
	s.Protected, err = decodeAreas(doc.Protected, doc.Areas)
	return s, err
}

// readSettings returns a folder's settings, and whether a file holds them.
func readSettings(dir string) (s Settings, stored bool, err error) {
	path := filepath.Join(dir, settingsFile)
	data, err := smallfile.Read(path, maxSettingsFile)
	if errors.Is(err, fs.ErrNotExist) {
		if holdsWorld(dir) { // chunk files alone are the original game's
			s.Rules = world.Classic
		}
		s.Names, err = readNames(dir)
		return s, false, err
	} else if err != nil {
		return s, false, fmt.Errorf("reading the world's settings: %w", err)
	}
	if s, err = decodeSettings(data); err != nil {
		return s, true, fmt.Errorf("%s: %w", path, err)
	}
	s.Names, err = readNames(dir)
	return s, true, err
}

func writeSettings(dir string, s Settings) error {
	data, err := encodeSettings(s)
	if err != nil {
		return err
	}
	if path := filepath.Join(dir, settingsFile); !holdsSettings(path, data) {
		if err := atomicfile.WriteLocked(path, data); err != nil {
			return err
		}
	}
	if err := writeNames(dir, s.Names); err != nil {
		return err
	}
	return atomicfile.SyncDir(dir)
}

// holdsSettings reports whether a file already says what encoded does. If so it is left
// alone, and its owner's comments survive a change to the names.
func holdsSettings(path string, encoded []byte) bool {
	data, errRead := smallfile.Read(path, maxSettingsFile)
	old, errDecode := decodeSettings(data)
	again, errEncode := encodeSettings(old)
	return errors.Join(errRead, errDecode, errEncode) == nil && bytes.Equal(again, encoded)
}
