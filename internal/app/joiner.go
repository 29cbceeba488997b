package app

import (
	"context"
	"errors"
	"strings"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// A joiner moves the player from one world to another, and shows the panels for that.
type joiner struct {
	ui     *tui.UI
	home   *config.Home            // or nil
	dial   Dialer                  // or nil
	query  Querier                 // or nil
	joined func(*connection) error // is given each new connection

	own      Destination // the player's own world; its Dir is empty if there is none
	conn     *connection // nil until the first world is joined
	startErr error       // why the first world has not been joined yet
	joining  bool        // a join is running, and has not been cancelled
}

// start joins the first world before the UI runs, or opens the prompt for its password.
func (j *joiner) start(ctx context.Context, to Destination) error {
	if to.Address == "" {
		to = withDefaultFolder(to, j.home)
		j.own = to
	} else {
		j.own = withDefaultFolder(Destination{}, j.home)
	}
	if to.Dial == nil {
		to.Dial = j.dial
	}
	switch {
	case to.Address == "" && to.Dir == "":
		return j.needOwnWorld()
	case to.Address != "" && to.Dial == nil:
		return j.needDialer()
	}
	conn, err := j.withHostKey(to).connect(ctx, j.player(), j.ui.Clock)
	switch {
	case needsPassword(err):
		j.startErr = err
		j.askPassword(to, err)
		return nil
	case err != nil:
		return err
	}
	return j.switchTo(conn)
}

// withDefaultFolder gives a destination with no folder the player's usual one. Asking
// for the classic rules leads to a second world, and does not convert the first.
func withDefaultFolder(d Destination, home *config.Home) Destination {
	if d.Dir == "" && home != nil {
		d.Dir, d.starter = home.World(), true
		if d.Rules != nil && *d.Rules == world.Classic {
			d.Dir += "-classic"
		}
	}
	return d
}

func (j *joiner) needDialer() error {
	if j.dial == nil {
		return errors.New("this game cannot join other servers")
	}
	return nil
}

func (j *joiner) needOwnWorld() error {
	if j.own.Dir == "" {
		return errors.New("you have no world of your own in this game")
	}
	return nil
}

func (j *joiner) player() client.Config {
	player := client.Config{Name: j.ui.Settings.Name, Look: j.ui.Settings.PlayerLook()}
	if j.home != nil {
		player.KeyFile, player.KnownHostsFile = j.home.KeyFile(), j.home.KnownHostsFile()
	}
	return player
}

func (j *joiner) withHostKey(d Destination) Destination {
	if j.home != nil {
		d.hostKeyFile = j.home.HostKeyFile()
	}
	return d
}

func (j *joiner) joinOwnWorld() { j.join(j.own) }

func (j *joiner) joinOriginalWorld() {
	dir, err := j.home.CopyOriginalWorld()
	if j.ui.Messages.Error(err); err == nil {
		j.join(Destination{Dir: dir})
	}
}

func (j *joiner) joinServer(address string) error {
	if address = strings.TrimSpace(address); address == "" {
		return errors.New("give the server's address, such as example.org:20064")
	}
	j.join(Destination{Address: address, Dial: j.dial})
	return nil
}

// join connects in the background. The player stays in the current world until
// the new one has let them in, and so loses nothing if it does not.
func (j *joiner) join(to Destination) {
	if j.conn != nil && to.Address == "" && to.Dir == j.conn.destination.Dir {
		if !j.conn.ended {
			j.ui.Messages.Notify("You are there now.")
			return
		}
		j.ui.Messages.Error(j.conn.close()) // unlocks the folder
	}
	ctx, cancel := context.WithCancel(j.ui.Context())
	stop := func() { cancel(); j.joining = false }
	j.ui.Panels.CloseAll()
	j.ui.Panels.Open(&ui.List{Title: "Joining", Intro: to.String(), Items: []ui.Item{{Label: "Cancel"}}, OnClose: stop})
	j.joining = true
	player := j.player()
	j.ui.Go(func() func() {
		conn, err := j.withHostKey(to).connect(ctx, player, j.ui.Clock)
		return func() {
			switch {
			case ctx.Err() == nil:
				stop()
				j.finishJoin(to, conn, err)
			case err == nil:
				j.ui.Messages.Error(conn.close())
			}
		}
	})
}

func (j *joiner) finishJoin(to Destination, conn *connection, err error) {
	j.ui.Panels.CloseAll()
	switch {
	case needsPassword(err):
		j.askPassword(to, err)
	case err != nil:
		j.showFailure("Cannot join", err, "Try again", to)
	default:
		if err := j.switchTo(conn); err != nil { // something was not saved, and a notice could be missed
			crash.Rethrow(err)
			j.ui.Panels.Open(&ui.List{Title: "Error", Intro: ui.Sentence(err), Items: []ui.Item{{Label: "Continue"}}})
		}
	}
}

// switchTo closes the current connection, and makes another the current one.
func (j *joiner) switchTo(conn *connection) (err error) {
	if j.conn != nil {
		err = j.conn.close()
	}
	j.conn, conn.status, j.startErr = conn, conn.Status(), nil
	if address := conn.destination.Address; address != "" {
		joined := "Joined " + conn.destination.String()
		if note := conn.status.Note; note != "" {
			joined += " (" + note + ")"
		}
		j.ui.Messages.Log(joined + ".")
		if warning := conn.status.Warning; warning != "" {
			j.ui.Messages.Log(ui.Capitalize(warning) + ".")
		}
		if j.home != nil {
			j.ui.Messages.Error(j.home.RememberServer(address))
		}
	}
	return errors.Join(err, j.joined(conn))
}

func needsPassword(err error) bool {
	return errors.Is(err, client.ErrPasswordNeeded) || errors.Is(err, client.ErrWrongPassword)
}

func (j *joiner) askPassword(to Destination, why error) {
	question := to.Address + " asks for a password."
	if errors.Is(why, client.ErrWrongPassword) {
		question = to.Address + " did not accept that password. Try again."
	}
	j.ui.Panels.Open(&ui.Prompt{Title: "Password", Question: question, Secret: true, Submit: func(password string) error {
		to.Password = password
		j.join(to)
		return nil
	}})
}

func (j *joiner) recentServers() []string {
	if j.home == nil {
		return nil
	}
	return j.home.RecentServers()
}

// chooseServer lists the servers last joined, if there are any, or asks for one.
func (j *joiner) chooseServer() {
	ask := func() {
		j.ui.Panels.Open(&ui.Prompt{Title: "Join a server", Question: "Its address, as host or host:port", Submit: j.joinServer})
	}
	var items []ui.Item
	recent := j.recentServers()
	for _, address := range recent {
		items = append(items, ui.Item{Label: Destination{Address: address}.String(), Do: func() { j.ui.Messages.Error(j.joinServer(address)) }})
	}
	if len(items) == 0 {
		ask()
		return
	}
	list := &ui.List{Title: "Join a server", Items: append(items, ui.Item{Label: "Another...", Do: ask})}
	if j.query != nil {
		showStatuses(j.ui, j.query, list, recent)
	}
	j.ui.Panels.Open(list)
}

// showDisconnected says why the session ended, unless the player is already on the way elsewhere.
func (j *joiner) showDisconnected() {
	j.conn.rethrowPanic()
	if !j.joining {
		j.ui.Panels.CloseAll()
		j.showFailure("Disconnected", j.conn.Err(), "Reconnect", j.conn.destination)
	}
}

// showFailure says why the player is not at a destination, and asks what to do next.
func (j *joiner) showFailure(title string, why error, retry string, to Destination) {
	crash.Rethrow(why)
	j.ui.Panels.Open(&ui.List{Title: title, Intro: ui.Sentence(why), Items: menuItems([]menuEntry{
		{true, retry, "", func() { j.join(to) }},
		{j.needDialer() == nil, "Join another server", "", j.chooseServer},
		{j.needOwnWorld() == nil, "Your own world", "", j.joinOwnWorld},
		{true, "Quit", "", j.ui.Quit},
	})})
}
