package host

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/store"
)

const (
	maxSpectators = 32
	// maxSpectatorEvents is how many sounds, and how many lines, are kept until [Host.Snapshot] takes them.
	maxSpectatorEvents = 4096
)

// spectators is those who are watching, and the events that they have yet to be sent.
type spectators struct {
	host         *Host
	list         []*Spectator
	chat, sounds []world.Event
}

// A Spectator watches and chats. It has no object, takes no player's place, and
// keeps no chunk running. Bans and limits hold for it as for a player.
type Spectator struct {
	host   *Host
	name   string
	origin Origin
	bucket bucket
	gone   string // why it has left, or "" while it is here

	explanation string
}

// AdmitSpectator lets someone watch, or returns the refusal.
func (h *Host) AdmitSpectator(name string, origin Origin, rightPassword bool) (*Spectator, string) {
	name = cmp.Or(cleanName(name), "spectator")
	group := AddressGroup(origin.Addr.Addr())
	refusal := cmp.Or(origin.Refusal, h.access.checkBans(origin.identity(name)), h.access.checkConnections(group, nil), h.access.checkJoins(group))
	if refusal == "" && h.config.Password != "" {
		if refusal = h.access.checkAttempts(group); refusal == "" && !rightPassword {
			h.access.countWrongPassword(group)
			refusal = WrongPassword
		}
	}
	if refusal == "" && len(h.participants())-h.PlayerCount() >= maxSpectators {
		refusal = fmt.Sprintf("Too many are watching: the limit is %d.", maxSpectators)
	}
	if refusal != "" {
		return nil, refusal
	}
	s := &Spectator{host: h, origin: origin, bucket: h.access.chatUsed(origin)}
	s.name, s.explanation = h.names.choose(name, origin)
	h.names.record(name, s.name, origin)
	h.access.countJoin(group)
	h.spectators.list = append(h.spectators.list, s)
	h.log.Info("watching", "name", s.name, "addr", origin.Addr, "key", origin.Key)
	return s, ""
}

// Name returns the spectator's name, which nobody else here has.
func (s *Spectator) Name() string { return s.name }

func (s *Spectator) address() netip.Addr { return AddressGroup(s.origin.Addr.Addr()) }

func (s *Spectator) identity() store.Identity { return s.origin.identity(s.name) }

// Explanation says why the spectator's name is not the one that it asked for, or is "".
func (s *Spectator) Explanation() string { return s.explanation }

// Gone returns why the spectator has left, or "" if it has not.
func (s *Spectator) Gone() string { return s.gone }

// Kick removes the spectator, for a reason that must not be empty.
func (s *Spectator) Kick(reason string) {
	h := s.host
	if s.gone != "" {
		return
	}
	s.gone = reason
	h.log.Info("stopped watching", "name", s.name, "reason", reason)
	s.leaveWorld()
}

// World returns the host of the world that the spectator watches.
func (s *Spectator) World() *Host { return s.host }

func (s *Spectator) moveTo(h *Host) {
	if h != s.host {
		s.leaveWorld()
		s.host, h.spectators.list = h, append(h.spectators.list, s)
	}
}

func (s *Spectator) leaveWorld() {
	h := s.host
	h.spectators.list = slices.DeleteFunc(h.spectators.list, func(other *Spectator) bool { return other == s })
	if len(h.spectators.list) == 0 {
		h.spectators = spectators{host: h}
	}
}

// Say takes a line of chat, and returns the lines that only the spectator is told.
func (s *Spectator) Say(words string) []string {
	h := s.host
	switch words = strings.TrimSpace(text.Clean(words)); {
	case s.gone != "" || words == "":
	case !h.access.takeChat(&s.bucket, s.origin):
		return []string{"That was too much chat at once, and the line was not sent."}
	case strings.EqualFold(words, "/who"):
		return h.Command(words)
	case words[0] == '/':
		return []string{s.runCommand(words)}
	default:
		h.log.Info("chat", "name", s.name, "text", words)
		h.chat.relay(nil, "<"+s.name+", watching> ", world.Speech{Kind: world.PublicChat, Sender: s.name, Text: words})
	}
	return nil
}

// runCommand runs one of the commands about worlds, and returns the reply.
func (s *Spectator) runCommand(line string) string {
	name, args, _ := strings.Cut(strings.ToLower(line), " ")
	switch name {
	case "/worlds", "/maps":
		return "Worlds: " + strings.Join(s.host.ListedWorlds(), ", ")
	case "/return":
		args = store.MainWorld
	case "/world", "/load", "/goto", "/join", "/l":
	default:
		return "The only commands for spectators are /who, /worlds, /world and /return."
	}
	h, err := s.host.OpenWorld(args)
	if errors.Is(err, errUsage) {
		return "Usage: /world WORLD"
	} else if err != nil {
		return sentence(err)
	}
	s.moveTo(h)
	return fmt.Sprintf("You are watching the world %s.", h.name)
}

func (s *spectators) addSound(sound world.Sound) {
	if len(s.list) > 0 && len(s.sounds) < maxSpectatorEvents {
		s.sounds = append(s.sounds, sound)
	}
}

func (s *spectators) addChat(l chatLine) {
	if len(s.list) == 0 || len(s.chat) == maxSpectatorEvents || l.in != nil && l.in != s.host {
		return
	}
	event := world.Chat{From: l.from, Text: l.text}
	if l.speaker != nil {
		event.Name = l.speaker.name
	}
	s.chat = append(s.chat, event)
}

// WorldName returns the name of the host's world.
func (h *Host) WorldName() string { return h.name }

// Store returns the store of the host's world, whose Load any goroutine may call.
func (h *Host) Store() Store { return h.config.Store }

// Spawn returns where players arrive.
func (h *Host) Spawn() world.Point { return h.settings.Spawn }

// Snapshot returns the world after the last tick, and the chat and the sounds since
// the last call. Of the chunks asked for it has those that are in memory; the
// rest are as the store has them.
func (h *Host) Snapshot(chunks []world.ChunkPos) (*world.Snapshot, []world.Event) {
	w, s := h.World(), &h.spectators
	snapshot := &world.Snapshot{RuleSet: w.Rules(), Time: w.Tick(), Land: map[world.ChunkPos]*world.Chunk{}, Cast: map[world.ID]world.Object{}}
	for _, pos := range chunks {
		if c := h.chunks.loaded[pos]; c != nil {
			snapshot.Land[pos] = c.Snapshot()
		}
	}
	for o := range w.Objects() {
		snapshot.Cast[o.ID] = o
	}
	events := append(s.chat, s.sounds...)
	s.chat, s.sounds = nil, nil
	return snapshot, events
}
