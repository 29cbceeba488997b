package app

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

func (a *App) player() client.Config {
	return client.Config{Name: a.settings.Name, Look: a.settings.Look}
}

// travel goes to another place. The player stays where they are until it has
// let them in, and so loses nothing if it does not.
func (a *App) travel(to Place) {
	if here := a.visit; here != nil && to.Address == "" && to.Dir == here.place.Dir {
		if !here.lost {
			a.notify("You are there now.")
			return
		}
		a.complain(here.close()) // which unlocks the folder
	}
	ctx, cancel := context.WithCancel(a.ctx)
	a.panels.CloseAll()
	a.panels.Open(&waiting{ui.List{Title: "Joining", Intro: to.String(), Items: []ui.Item{{Label: "Cancel"}}}, cancel})
	player := a.player()
	a.setAside(func() func() {
		next, err := openVisit(ctx, a.dial, to, player)
		return func() {
			defer cancel()
			switch {
			case ctx.Err() == nil:
				a.panels.CloseAll()
				a.arriveOrAsk(to, next, err)
			case err == nil:
				a.complain(next.close())
			}
		}
	})
}

// waiting is the panel that shows while a place is being joined.
type waiting struct {
	ui.List
	cancel func()
}

func (w *waiting) Handle(event tcell.Event) bool {
	closed := w.List.Handle(event)
	if closed {
		w.cancel()
	}
	return closed
}

func needsPassword(err error) bool {
	return errors.Is(err, client.ErrPasswordNeeded) || errors.Is(err, client.ErrWrongPassword)
}

func (a *App) arriveOrAsk(to Place, next *visit, err error) {
	switch {
	case err == nil:
		if err := a.arrive(next); err != nil { // something was not saved, which a passing notice is too little for
			a.panels.Open(&ui.List{Title: "Trouble", Intro: ui.Sentence(err), Items: []ui.Item{{Label: "Play on"}}})
		}
	case needsPassword(err):
		a.askPassword(to, err)
	default:
		a.offerWaysOn("Cannot join", err, "Try again", to)
	}
}

func (a *App) askPassword(to Place, why error) {
	question := to.Address + " asks for a password."
	if errors.Is(why, client.ErrWrongPassword) {
		question = to.Address + " did not accept that password. Try again."
	}
	a.panels.Open(&ui.Prompt{Title: "Password", Question: question, Secret: true, Submit: func(password string) error {
		to.Password = password
		a.travel(to)
		return nil
	}})
}

// arrive leaves the present place for one that has been joined.
func (a *App) arrive(next *visit) (err error) {
	if a.visit != nil {
		err = a.visit.close()
	}
	a.visit, next.status, a.failure = next, next.Status(), nil
	a.forgetLand()
	next.Read(func(v world.View) {
		for _, player := range players(v) {
			next.earlier[player.ID] = true
		}
	})
	if address := next.place.Address; address != "" {
		joined := "Joined " + address
		if note := next.status.Note; note != "" {
			joined += " (" + note + ")"
		}
		a.remark(joined + ".")
		if err := a.home.RememberServer(address); err != nil {
			a.complain(err) // but play on
		}
	}
	if file := a.record; file != "" {
		a.record = ""
		err = errors.Join(err, a.startRecording(file))
	}
	return err
}

func (a *App) linkLost() {
	a.visit.lost, a.walker = true, walker{}
	if _, leaving := a.panels.Top().(*waiting); !leaving {
		a.panels.CloseAll()
		a.offerWaysOn("Disconnected", a.visit.Err(), "Reconnect", a.visit.place)
	}
}

// offerWaysOn says why the player is not in a place, and asks what to do about it.
func (a *App) offerWaysOn(title string, why error, again string, place Place) {
	a.panels.Open(&ui.List{Title: title, Intro: ui.Sentence(why), Items: []ui.Item{
		{Label: again, Do: func() { a.travel(place) }},
		{Label: "Join another server", Do: a.chooseServer},
		{Label: "Your own world", Do: func() { a.travel(a.own) }},
		{Label: "Quit", Do: func() { a.quit() }},
	}})
}

// share lets others join the player's own world, and says how they can.
func (a *App) share() error {
	if a.visit.shared == "" {
		listening, err := a.visit.server.Listen(a.shareOn)
		if host, _, _ := net.SplitHostPort(a.shareOn); err != nil { // the usual port may be taken
			listening, err = a.visit.server.Listen(net.JoinHostPort(host, "0"))
		}
		if err != nil {
			return err
		}
		a.visit.shared = reachableAt(listening)
	}
	a.chat.Add(ui.Line{}.Add("Until you leave, anyone on your network can join and build:", ui.Plain), time.Now())
	a.chat.Add(ui.Line{}.Add("px64 play "+a.visit.shared, ui.Good), time.Now())
	return nil
}

// reachableAt returns the address that a neighbour would dial to reach a listener.
func reachableAt(listening net.Addr) string {
	own, err := netip.ParseAddrPort(listening.String())
	if err != nil || !own.Addr().IsUnspecified() {
		return listening.String()
	}
	host := netip.AddrFrom4([4]byte{127, 0, 0, 1})
	addrs, _ := net.InterfaceAddrs() // with none, this machine is all there is
	for _, addr := range addrs {
		prefix, err := netip.ParsePrefix(addr.String())
		if ip := prefix.Addr(); err == nil && ip.Is4() && ip.IsGlobalUnicast() && !host.IsPrivate() {
			host = ip
		}
	}
	return netip.AddrPortFrom(host, own.Port()).String()
}
