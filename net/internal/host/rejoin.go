package host

import (
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/world"
)

// A rejoin is a login with the key and the name of a player who is still in the world.
// Either that player's client has died, or one home is running two. A ping tells which.
type rejoin struct {
	earlier  *Peer
	received int // how many packets had come from it
	deadline world.Tick
}

// earlierPlayer returns the player with a key who has a name, or else who asked for it, or nil.
func earlierPlayer(h *Host, key, name string) (found *Peer) {
	for _, p := range h.allPeers() {
		switch {
		case key == "" || p.origin.Key != key || p.state != playing:
		case h.names.alike(p.name, name):
			return p
		case found == nil && p.login.request.Name == name:
			found = p
		}
	}
	return found
}

func startRejoin(earlier *Peer) rejoin {
	earlier.ping()
	return rejoin{earlier, earlier.received, earlier.host.Now() + rejoinTime}
}

// settle reports whether the wait is over. It removes an earlier player who has not answered in time.
func (r rejoin) settle() bool {
	p := r.earlier.conn.peer
	if p.state == playing && p.received == r.received {
		if p.host.Now() < r.deadline {
			return false
		}
		const reason = "This connection did not answer, and you have joined again."
		p.send(msg.Kick{Reason: reason})
		p.remove(reason, p.host.Now()) // in the tick of the new player's arrival
	}
	return true
}
