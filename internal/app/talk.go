package app

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/px64/px64/render/ui"
	"github.com/px64/px64/world"
)

// A command is a line of chat that the game carries out itself.
type command struct {
	name, usage, help string
	run               func(a *App, argument string) error
}

var localCommands = []command{
	{"/join", "ADDR", "join a server", (*App).join},
	{"/home", "", "open your own world", func(a *App, _ string) error { a.travel(a.own); return nil }},
	{"/name", "NAME", "change your name", (*App).rename},
	{"/walk", "X Y", "walk to a cell", (*App).walkTo},
	{"/load", "FILE", "paste a .6cf blueprint", (*App).loadBlueprint},
	{"/quit", "", "save and quit", func(a *App, _ string) error { a.quit(); return nil }},
}

// serverCommands are offered for completion, to px64 servers and classic ones alike.
var serverCommands = strings.Fields(`/help /who /me /msg /tp /warp /warps /id /op /deop /kick /ban /unban /bans /fetch /say
	/setspawn /setwarp /delwarp /lock /unlock /protect /unprotect /pvp /raycast /save /pause /step /back /speed`)

// remark puts a line of the game's own among the chat.
func (a *App) remark(text string) { a.chat.Add(ui.Line{{Text: text, Style: ui.Dim}}, time.Now()) }

func (a *App) openChat(initial string) {
	line := a.chat.Input(initial, a.say)
	line.Completions = a.completions
	a.panels.Open(line)
}

func (a *App) say(line string) {
	name, argument, _ := strings.Cut(line, " ")
	for _, c := range localCommands {
		if strings.EqualFold(name, c.name) {
			a.complain(c.run(a, strings.TrimSpace(argument)))
			return
		}
	}
	a.visit.Do(world.Say{Text: line})
}

// completions lists the words that may follow some text.
func (a *App) completions(before string) (words []string) {
	if strings.TrimSpace(before) == "/join" {
		return a.home.RecentServers()
	}
	a.visit.Read(func(v world.View) {
		for _, player := range players(v) {
			words = append(words, player.Name)
		}
	})
	if before == "" {
		words = append(words, serverCommands...)
		for _, c := range localCommands {
			words = append(words, c.name)
		}
		slices.Sort(words)
	}
	return words
}

func (a *App) walkTo(argument string) error {
	var x, y int32
	if _, err := fmt.Sscan(strings.ReplaceAll(argument, ",", " "), &x, &y); err != nil {
		return errors.New("say where, as in /walk -4 1")
	}
	a.walker.goTo(world.Pt(int(x), int(y)))
	return nil
}
