// Package original reads the settings in the folder of a 64pixels 0.2.2 server. It writes
// nothing. docs/reference/formats.md describes the files.
package original

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/px64/px64/internal/smallfile"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

const (
	// DefaultStepsPerSecond is the speed of a world whose file has none, or an impossible one.
	DefaultStepsPerSecond = 10
	maxStepsPerSecond     = 100

	maxFile = 4 << 20
)

// A Server is what the files say of the server as a whole.
type Server struct {
	Name                       string
	Port                       uint16 // 0 if there is none
	Password, OperatorPassword string
	Operators, Bans            []netip.Addr
	Worlds                     []string // in lower case
	// Skipped grows as worlds are read. It never holds a password.
	Skipped []Skipped

	dir            string
	entries        []fs.DirEntry
	config         config
	teleportLocked bool
}

// Skipped is something in the files that px64 does not use.
type Skipped struct {
	What, Why string
	Harmless  bool // nothing is lost without it
}

// A World is what the files say of one world.
type World struct {
	Spawn          world.Point
	StepsPerSecond int
	TeleportLocked bool
	Warps          []world.Warp
	Protected      []world.Rect
}

// Skip notes something that px64 does not use, and that the host may miss.
func (s *Server) Skip(what, why string) { s.Skipped = append(s.Skipped, Skipped{What: what, Why: why}) }

// ReadServer reads the files in a server's folder. It returns nil if the folder has none.
func ReadServer(dir string) (s *Server, err error) {
	s = &Server{dir: dir}
	if s.entries, err = os.ReadDir(dir); err != nil {
		return nil, err
	}
	if s.config, err = s.readConfig(dir); err != nil {
		return nil, err
	}
	hasLists := slices.ContainsFunc(s.entries, func(e fs.DirEntry) bool {
		return slices.Contains([]string{"ops.txt", "bans.txt", "worlds.txt", "warps.dat"}, e.Name())
	})
	if !hasLists && !s.config.hasAny(serverKeys) && !s.config.hasAny(unneededKeys) {
		return nil, nil
	}
	s.Name, s.Password, s.OperatorPassword = text.Clean(s.config.values["name"]), s.config.values["password"], s.config.values["op-password"]
	// The original keeps the port in 16 signed bits.
	s.Port = uint16(s.number(s.config, "port", math.MinInt16, math.MaxUint16, 0))
	s.teleportLocked = s.number(s.config, "tp-for-all", math.MinInt32, math.MaxInt32, 0) <= 0
	if s.number(s.config, "anonymous-mode", math.MinInt32, math.MaxInt32, 0) > 0 {
		s.Skip("anonymous-mode", "px64 shows players' own names")
	}
	s.skipOtherKeys()
	for _, entry := range s.entries {
		if strings.EqualFold(filepath.Ext(entry.Name()), ".6cf") {
			s.Skipped = append(s.Skipped, Skipped{"the blueprint " + entry.Name(), "it stays there, and /load FILE in the game pastes it", true})
		}
	}
	var errs [3]error
	s.Operators, errs[0] = s.readAddresses("ops.txt")
	s.Bans, errs[1] = s.readAddresses("bans.txt")
	s.Worlds, errs[2] = s.readWorldNames()
	return s, errors.Join(errs[:]...)
}

func (s *Server) readAddresses(file string) (addresses []netip.Addr, err error) {
	lines, err := readLines(filepath.Join(s.dir, file))
	for i, line := range lines {
		line = strings.TrimSpace(line)
		if addr, err := netip.ParseAddr(line); err == nil {
			addresses = append(addresses, addr.Unmap().WithZone(""))
		} else if line != "" {
			s.Skip(fmt.Sprintf("line %d of %s", i+1, file), "it is not an IP address")
		}
	}
	return addresses, err
}

func (s *Server) readWorldNames() (names []string, err error) {
	lines, err := readLines(filepath.Join(s.dir, "worlds.txt"))
	for _, line := range lines {
		if name := strings.ToLower(strings.TrimSpace(text.Clean(line))); name != "" {
			names = append(names, name)
		}
	}
	return names, err
}

// FindFolder returns the folder of a world, whose name may differ from it in case.
func (s *Server) FindFolder(name string) (dir string, exists bool) {
	dir = filepath.Join(s.dir, name)
	for _, entry := range s.entries {
		if entry.Name() == name || !exists && strings.EqualFold(entry.Name(), name) {
			dir, exists = filepath.Join(s.dir, entry.Name()), true
		}
	}
	return dir, exists
}

// ReadMainWorld reads the main world, whose chunks are in dir. The rest is among the server's files.
func (s *Server) ReadMainWorld(dir string) (World, error) { return s.readWorld(s.config, s.dir, dir) }

// ReadWorld reads the world in dir.
func (s *Server) ReadWorld(dir string) (World, error) {
	config, err := s.readConfig(dir)
	if err != nil {
		return World{}, err
	}
	return s.readWorld(config, dir, dir)
}

func (s *Server) readWorld(c config, warpsDir, dir string) (w World, err error) {
	coordinate := func(key string) int { return s.number(c, key, math.MinInt32, math.MaxInt32, 0) }
	w = World{
		Spawn: world.Pt(coordinate("spawn-x"), coordinate("spawn-y")), TeleportLocked: s.teleportLocked,
		StepsPerSecond: s.number(c, "map-ticks", 1, maxStepsPerSecond, DefaultStepsPerSecond),
	}
	if w.Warps, err = readBinary(filepath.Join(warpsDir, "warps.dat"), parseWarps); err != nil {
		return w, err
	}
	w.Protected, err = readBinary(filepath.Join(dir, "protections.dat"), parseProtections)
	return w, err
}

// readBinary parses a file, if there is one.
func readBinary[T any](path string, parse func([]byte) ([]T, error)) ([]T, error) {
	data, err := smallfile.Read(path, maxFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	items, err := parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return items, nil
}
