package app

import "strings"

// A command is a slash command that the game carries out itself.
type command struct {
	name, usage, help string
	run               func(argument string) error
	arguments         func() []string            // lists what Tab completes after the name; nil for players' names
	forServer         func(argument string) bool // reports whether the server's command of this name is meant; nil if never
	unavailable       error                      // as in [tui.Handler]
}

// commandTable lists the game's own commands. Any other goes to the server.
func (a *App) commandTable() []command {
	plain := func(do func()) func(string) error { return func(string) error { do(); return nil } }
	worlds := worlds{a.ui, a.conn}
	isNoBlueprint := func(name string) bool { return worlds.isNoBlueprint(name, a.blueprints.folder) }
	return []command{
		{name: "/join", usage: "ADDR", help: "join a server", run: a.joiner.joinServer, arguments: a.joiner.recentServers, forServer: worlds.isWorld, unavailable: a.joiner.needDialer()},
		{name: "/home", help: "open your own world", run: plain(a.joiner.joinOwnWorld), unavailable: a.joiner.needOwnWorld()},
		{name: "/name", usage: "NAME", help: "change your name", run: a.profile.rename},
		{name: "/walk", usage: "X Y", help: "walk to a cell", run: a.movement.walkToCoordinates},
		{name: "/history", usage: "[X Y]", help: "who changed a cell", run: a.askHistory},
		{name: "/load", usage: "FILE", help: "paste a .6cf blueprint, or go to a world", run: a.blueprints.load, forServer: isNoBlueprint, unavailable: a.needFiles()},
		{name: "/forge", usage: "EXPR", help: "build logic, such as y = a & b, and paste it", run: (&forger{ui: a.ui, blueprints: a.blueprints}).forge},
		{name: "/challenge", help: "by name, number or file", run: a.challenges.open, arguments: a.challenges.names},
		{name: "/quit", help: "save and quit", run: plain(a.ui.Quit)},
	}
}

// serverCommands are offered for completion, whatever kind the server is.
var serverCommands = strings.Fields(`/help /who /me /msg /tp /warp /warps /id /op /deop /kick /ban /unban /bans /free /fetch /say
	/setspawn /setwarp /delwarp /lock /unlock /protect /unprotect /pvp /raycast /save /pause /step /back /speed
	/tplock /members /addmember /delmember /rollback /restore
	/machine /keep /kept /release /scripts /worlds /world /return /addworld /delworld /adddungeon /nick /stop`)
