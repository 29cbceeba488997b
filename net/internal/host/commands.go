package host

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// A command is something that a line of chat starting with "/" can ask for.
type command struct {
	name, args string
	flags      commandFlags
	run        func(c *call) error
	help       string
}

type commandFlags uint8

const (
	forOperators commandFlags = 1 << iota
	forPlayers                // it makes no sense from the console
	logged                    // never with a command whose arguments may be secret or private
	unlisted                  // another spelling, which /help does not list

	admin = forOperators | logged
)

// commands returns every command, in the order of /help. A file that adds some has
// a table of its own, and a line here.
func commands() []command {
	return slices.Concat(
		basicCommands(),
		worldsCommands(),
		areaCommands(),
		historyCommands(),
		paceCommands(),
		machineCommands(),
		scriptCommands(),
	)
}

func basicCommands() []command {
	return []command{
		{"help", "[COMMAND]", 0, help, "List the commands, or explain one."},
		{"who", "", 0, who, "List who is here."},
		{"me", "TEXT", 0, emote, "Say what you are doing."},
		{"msg", "NAME TEXT", 0, whisper, "Say something to one player."},
		{"tp", "NAME | X Y", forPlayers, teleport, "Go to a player or to a point."},
		{"warp", "WARP", forPlayers, warp, "Go to a named place."},
		{"warps", "", 0, listWarps, "List the named places."},
		{"id", "[PASSWORD]", forPlayers, identify, "Show who you are, or give the operators' password."},

		{"op", "[NAME]", admin, grant, "Make a player an operator, or list the operators."},
		{"deop", "NAME", admin, revoke, "Make an operator a player again."},
		{"kick", "NAME [REASON]", admin, kick, "Send someone away."},
		{"ban", "[NAME | ADDRESS] [REASON]", admin, ban, "Keep out a name, its key and its address, or list the bans. Quote a name that has spaces."},
		{"unban", "NAME | ADDRESS", admin, unban, "Lift a ban."},
		{"free", "NAME", admin, freeName, "Take a name from the key that has it."},
		{"fetch", "NAME [X Y]", admin, fetch, "Bring a player to you, or to a point."},
		{"say", "TEXT", admin, announce, "Speak as the server."},
		{"setspawn", "[X Y]", admin, setSpawn, "Set where players arrive."},
		{"setwarp", "WARP [X Y]", admin, setWarp, "Name a place."},
		{"delwarp", "WARP", admin, deleteWarp, "Forget a named place."},
		{"lock", "", admin, lock, "Let only operators build."},
		{"unlock", "", admin, unlock, "Let everyone build."},
		{"tplock", "[on | off]", admin, lockTeleport, "Switch whether only operators can use /tp."},
		{"pvp", "[on | off]", admin, setPvP, "Switch whether bullets hurt."},
		{"raycast", "[on | off]", admin, setLineOfSight, "Switch whether players see only what is in their line of sight."},
		{"save", "", admin, save, "Save every world now."},
	}
}

func findCommand(name string) (command, error) {
	for _, cmd := range commands() {
		if strings.EqualFold(cmd.name, name) {
			return cmd, nil
		}
	}
	return command{}, errors.New("there is no such command: /help lists them")
}

func (cmd command) usage() string { return strings.TrimSpace("/" + cmd.name + " " + cmd.args) }

// A call is one use of a command.
type call struct {
	*Host
	player  *Peer  // nil for the console
	args    string // those not yet read
	replies []string
	typed   bool // it came as a [world.Command], so the caller is sent no chat
	// rest is set by a command that cannot answer at once. It starts the rest of the work,
	// which calls finish at its end.
	rest func(finish func(error))
}

// errUsage says that a command's arguments have the wrong shape.
var errUsage = errors.New("wrong arguments")

// runLine runs a chat command for a player, or for the console if that is nil.
// It calls answer once, perhaps in a later tick. If the command fails, the last of the replies says why.
func runLine(h *Host, player *Peer, line string, answer func(replies []string, err error)) {
	c := &call{Host: h, player: player, args: strings.TrimPrefix(line, "/")}
	cmd, err := findCommand(c.word())
	if err == nil {
		err = c.check(cmd)
	}
	if err == nil {
		if cmd.flags&logged != 0 {
			h.log.Info("command", "by", c.caller(), "name", cmd.name, "args", c.args)
		}
		err = cmd.run(c)
	}
	finish := func(err error) {
		if errors.Is(err, errUsage) {
			c.reply("Usage: %s", cmd.usage())
		} else if err != nil {
			c.reply("%s", sentence(err))
		}
		answer(c.replies, err)
	}
	if err == nil && c.rest != nil {
		c.rest(finish)
	} else {
		finish(err)
	}
}

// runTyped runs a server command that came as a message of its own and not as
// chat. The player is sent a [msg.Rejected] if it fails.
func runTyped(p *Peer, command world.Command, run func(*call, world.Command) error) {
	if err := run(&call{Host: p.host, player: p, typed: true}, command); err != nil {
		p.send(msg.Rejected{Command: command, Reason: sentence(err)})
	}
}

func sentence(err error) string {
	s := err.Error()
	return strings.ToUpper(s[:1]) + s[1:] + "."
}

func (c *call) check(cmd command) error {
	switch {
	case cmd.flags&forOperators != 0 && !c.byOperator():
		return fmt.Errorf("only an operator can use /%s", cmd.name)
	case cmd.flags&forPlayers != 0 && c.player == nil:
		return fmt.Errorf("only a player can use /%s", cmd.name)
	}
	return nil
}

func (c *call) byOperator() bool { return c.player == nil || c.player.operator }

func (c *call) caller() string {
	if c.player == nil {
		return "the server"
	}
	return c.player.name
}

func (c *call) reply(format string, args ...any) {
	c.replies = append(c.replies, fmt.Sprintf(format, args...))
}

// list replies with a heading and items, or says that there are none.
func (c *call) list(heading string, items []string) {
	if len(items) == 0 {
		items = []string{"none"}
	}
	c.reply("%s: %s", heading, strings.Join(items, ", "))
}

// tellAll tells every player in the world what the command did, and the console if that is who asked.
func (c *call) tellAll(format string, args ...any) { c.tell(c.Host, fmt.Sprintf(format, args...)) }

// tellEveryWorld is tellAll for what concerns the whole server.
func (c *call) tellEveryWorld(format string, args ...any) { c.tell(nil, fmt.Sprintf(format, args...)) }

func (c *call) tell(in *Host, words string) {
	line := chatLine{from: world.System, text: words, in: in}
	if c.typed {
		line.except = c.player
		c.log.Info("command", "by", c.caller(), "result", line.text)
	}
	if c.chat.add(line); c.player == nil {
		c.reply("%s", words)
	}
}

// word reads the next argument, or "".
func (c *call) word() string {
	word, rest, _ := strings.Cut(c.args, " ")
	c.args = strings.TrimSpace(rest)
	return word
}

// peer reads the name of someone who is in the world.
func (c *call) peer() (*Peer, error) {
	m, err := c.participant()
	p, ok := m.(*Peer)
	if err == nil && !ok {
		err = fmt.Errorf("only players count here, and %s is not one", m.Name())
	}
	return p, err
}

// points reads the rest of the arguments as count points.
func (c *call) points(count int) ([]world.Point, error) {
	fields := strings.FieldsFunc(c.args, func(r rune) bool { return strings.ContainsRune(" ,()", r) })
	if len(fields) != 2*count {
		return nil, errUsage
	}
	var points []world.Point
	for pair := range slices.Chunk(fields, 2) {
		x, errX := strconv.ParseInt(pair[0], 10, 32)
		y, errY := strconv.ParseInt(pair[1], 10, 32)
		if err := errors.Join(errX, errY); errors.Is(err, strconv.ErrSyntax) {
			return nil, errUsage
		} else if err != nil {
			return nil, errors.New("that is beyond the edge of the world: coordinates have 32 bits")
		}
		points = append(points, world.Pt(int(x), int(y)))
	}
	return points, nil
}

// pointOrHere reads the rest of the arguments as a point. With none, it is where the caller stands.
func (c *call) pointOrHere() (world.Point, error) {
	if c.args == "" && c.player != nil {
		return c.player.position(), nil
	}
	points, err := c.points(1)
	if err != nil {
		return world.Point{}, err
	}
	return points[0], nil
}

// toggle reads "on" or "off". With neither, it is the opposite of now.
func (c *call) toggle(now bool) (bool, error) {
	switch strings.ToLower(c.args) {
	case "":
		return !now, nil
	case "on":
		return true, nil
	case "off":
		return false, nil
	}
	return now, errUsage
}

func help(c *call) error {
	if c.args != "" {
		cmd, err := findCommand(strings.TrimPrefix(c.word(), "/"))
		if err == nil {
			c.reply("%s: %s", cmd.usage(), cmd.help)
		}
		return err
	}
	var open, reserved []string
	for _, cmd := range commands() {
		if c.check(cmd) != nil || cmd.flags&unlisted != 0 {
			continue
		}
		if cmd.flags&forOperators == 0 {
			open = append(open, cmd.name)
		} else {
			reserved = append(reserved, cmd.name)
		}
	}
	c.list("Commands (/help COMMAND explains one)", open)
	if len(reserved) > 0 {
		c.list("For operators", reserved)
	}
	return nil
}
