package server

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/private"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

// Config says which world to host, and how. [Open] returns an error for a field
// that holds an impossible value, before it changes any file.
type Config struct {
	// Dir is the folder of the main world and any others. It is created if need be. If the
	// original server left it, its settings are used wherever a field here is zero.
	Dir string
	// Name is what the server's status calls it. The default is the name of the folder.
	Name string
	// Version is the program's, for the status.
	Version string
	// Rules and Spawn, unless nil, replace the main world's own.
	Rules *world.Rules
	Spawn *world.Point
	// Password, unless empty, is asked of every player who joins over the network.
	// If it has white space at either end, it is also accepted without.
	Password string
	// OperatorPassword, unless empty, makes an operator of a player who gives it to the /id command.
	OperatorPassword string
	// MaxPlayers is how many may play at once. 0 means 1,000.
	MaxPlayers int
	// MaxPerAddress is how many may connect from one address. 0 means 64, and any
	// number from the loopback address.
	MaxPerAddress int
	// NoSpectators refuses spectators.
	NoSpectators bool
	// HostKeyFile holds the key by which clients know the server. It is read, or made, when
	// the server first listens. With none, or if it cannot be made, links are private under
	// a temporary key, which clients do not remember.
	HostKeyFile string
	// SecureOnly refuses players and spectators whose link is not private.
	SecureOnly bool
	// Log records joins, departures and errors. It may be nil.
	// The world waits while a line is logged.
	Log *slog.Logger
}

// check returns an error that names a field that holds an impossible value.
func (c Config) check() error {
	const maxOperatorPassword = msg.MaxText - len("/id ")
	if c.Rules != nil && c.Rules.Check() != nil {
		return fmt.Errorf("server.Config.Rules: %w", c.Rules.Check())
	}
	switch password := strings.TrimSpace(c.OperatorPassword); {
	case c.Dir == "":
		return errors.New("server.Config.Dir is empty: it must name the world's folder")
	case c.Spawn != nil && !c.Spawn.Valid():
		return fmt.Errorf("server.Config.Spawn is %v: coordinates have 32 bits", *c.Spawn)
	case c.MaxPlayers < 0:
		return fmt.Errorf("server.Config.MaxPlayers is %d: it cannot be negative", c.MaxPlayers)
	case c.MaxPerAddress < 0:
		return fmt.Errorf("server.Config.MaxPerAddress is %d: it cannot be negative", c.MaxPerAddress)
	case c.OperatorPassword != "" && (password == "" || len(password) > maxOperatorPassword || text.Clean(password) != password):
		return fmt.Errorf("the operators' password (server.Config.OperatorPassword) cannot be given in chat: "+
			"it must be printable text of 1 to %d bytes", maxOperatorPassword)
	}
	return nil
}

// withOriginal fills in what c leaves open from an original server's config.txt.
func (c Config) withOriginal(original store.OriginalServer) (Config, error) {
	take := func(what string, field *string, value string) {
		if value != "" && *field != "" {
			c.Log.Info("not taken over", "what", what, "why", "a flag says otherwise")
		} else if value != "" {
			*field = value
			c.Log.Info("taken over", "what", what, "from", "config.txt, at each start")
		}
	}
	take("the name", &c.Name, original.Name)
	take("the password", &c.Password, original.Password)
	take("the operators' password", &c.OperatorPassword, original.OperatorPassword)
	if err := c.check(); err != nil {
		return c, fmt.Errorf("%s: %w", filepath.Join(c.Dir, "config.txt"), err)
	}
	dir, _ := filepath.Abs(c.Dir) // without it the name is only less telling
	if _, err := os.Stat(filepath.Join(dir, "..", "config.txt")); err == nil && filepath.Base(dir) == store.MainWorld {
		c.Log.Warn("this may be only the map of an original server: for its password, bans and other worlds, name the folder above it")
	}
	c.Name = text.Cut(text.Clean(cmp.Or(c.Name, filepath.Base(dir))), maxServerName)
	return c, nil
}

// maxServerName is in bytes.
const maxServerName = 100

// origin describes a client on the network. link is nil for one whose link is plain.
func (c Config) origin(addr netip.AddrPort, link *private.Link) host.Origin {
	origin := host.Origin{Addr: addr, Arrived: time.Now()}
	if link != nil {
		origin.Key = link.Key
	} else if c.SecureOnly {
		origin.Refusal = "This server takes only private links: use a new px64, with no :// in the address."
	}
	return origin
}

func (c Config) forHost(folder *store.Store) host.Config {
	const unlimited = 1 << 24 // more than a server can hold, and small enough to multiply
	return host.Config{
		Store: folder, Log: c.Log, Password: c.Password, OperatorPassword: c.OperatorPassword,
		MaxPlayers: min(c.MaxPlayers, unlimited), MaxPerAddress: min(c.MaxPerAddress, unlimited),
	}
}
