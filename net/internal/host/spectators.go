package host

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim/engine"
)

const (
	maxSpectators = 32
	// maxNews is how many sounds, and how many lines, are kept until [Host.Scene] takes them.
	maxNews = 4096
)

// WrongPassword is the refusal of anyone whose password is wrong.
const WrongPassword = "Wrong password."

// An audience is the spectators, and what they have yet to hear.
type audience struct {
	spectators   []*Spectator
	chat, sounds []world.Event
}

// A Spectator watches and chats. It has no object, takes no player's place, and
// keeps no chunk running. Bans and limits hold for it as for a player.
type Spectator struct {
	host   *Host
	name   string
	addr   netip.AddrPort
	bucket bucket
	gone   string // why it has left, or "" while it is here
}

// AdmitSpectator lets someone watch, or returns the refusal.
func (h *Host) AdmitSpectator(name string, addr netip.AddrPort, rightPassword bool) (*Spectator, string) {
	name = cmp.Or(cleanName(name), "spectator")
	refusal := cmp.Or(h.banned(name, addr.Addr()), h.crowded(addr.Addr()))
	if refusal == "" && h.config.Password != "" {
		if refusal = h.lockedOut(addr.Addr()); refusal == "" && !rightPassword {
			h.guessedWrong(addr.Addr())
			refusal = WrongPassword
		}
	}
	if refusal == "" && len(h.audience.spectators) >= maxSpectators {
		refusal = fmt.Sprintf("Too many are watching: the limit is %d.", maxSpectators)
	}
	if refusal != "" {
		return nil, refusal
	}
	s := &Spectator{host: h, name: h.freeName(name), addr: addr}
	h.audience.spectators, h.timeline.OnFeedback = append(h.audience.spectators, s), h.audience.hearCue
	h.log.Info("watching", "name", s.name, "addr", addr)
	return s, ""
}

// Name returns the spectator's name, which nobody else here has.
func (s *Spectator) Name() string { return s.name }

func (s *Spectator) site() netip.Addr { return AddressGroup(s.addr.Addr()) }

// Gone returns why the spectator has left, or "" if it has not.
func (s *Spectator) Gone() string { return s.gone }

// Kick ends the spectator's stay, for a reason that must not be empty.
func (s *Spectator) Kick(reason string) {
	h := s.host
	if s.gone != "" {
		return
	}
	s.gone = reason
	h.log.Info("stopped watching", "name", s.name, "reason", reason)
	h.audience.spectators = slices.DeleteFunc(h.audience.spectators, func(other *Spectator) bool { return other == s })
	if len(h.audience.spectators) == 0 {
		h.audience, h.timeline.OnFeedback = audience{}, nil
	}
}

// Say takes a line of chat, and returns the lines that only the spectator is told.
func (s *Spectator) Say(words string) []string {
	h := s.host
	switch words = strings.TrimSpace(text.Clean(words)); {
	case s.gone != "" || words == "":
	case !chatRate.take(&s.bucket, h.Now()):
		return []string{"That was too much chat at once, and the line was not sent."}
	case strings.EqualFold(words, "/who"):
		return h.command(nil, words)
	case words[0] == '/':
		return []string{"The only command for spectators is /who."}
	default:
		h.log.Info("chat", "name", s.name, "text", words)
		for _, piece := range quote("<"+s.name+", watching> ", words) {
			h.Announce(piece)
		}
	}
	return nil
}

func (a *audience) members(all []member) []member {
	for _, s := range a.spectators {
		all = append(all, s)
	}
	return all
}

func (a *audience) hearCue(cue engine.Feedback) {
	if !cue.Hit && len(a.sounds) < maxNews {
		a.sounds = append(a.sounds, cue.Sound)
	}
}

// overhear keeps a line for the spectators, if it is for everyone.
func (h *Host) overhear(l line) {
	a := &h.audience
	if l.to != nil || len(a.spectators) == 0 || len(a.chat) == maxNews {
		return
	}
	heard := world.Chat{From: l.From, Text: l.Text}
	if i := slices.IndexFunc(h.peers, func(p *Peer) bool { return p.id == l.From }); i >= 0 {
		heard.Name = h.peers[i].name
	}
	a.chat = append(a.chat, heard)
}

// Spawn returns where players arrive.
func (h *Host) Spawn() world.Point { return h.settings.Spawn }

// Scene returns the world after the last tick, and the chat and the sounds since
// the last call. Of the chunks asked for it has those that are in memory; the
// rest are as the store has them.
func (h *Host) Scene(chunks []world.ChunkPos) (*world.Snapshot, []world.Event) {
	w, a := h.World(), &h.audience
	scene := &world.Snapshot{RuleSet: w.Rules(), Time: w.Tick(), Land: map[world.ChunkPos]*world.Chunk{}, Cast: map[world.ID]world.Object{}}
	for _, pos := range chunks {
		if t := h.land.tracts[pos]; t != nil {
			scene.Land[pos] = t.Snapshot()
		}
	}
	for o := range w.Objects() {
		scene.Cast[o.ID] = o
	}
	news := append(a.chat, a.sounds...)
	a.chat, a.sounds = nil, nil
	return scene, news
}
