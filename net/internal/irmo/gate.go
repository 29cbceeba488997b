package irmo

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"net/netip"
	"time"
)

// A Config is what both ends must agree on.
type Config struct {
	Client, Server *Universe // what each sends
	VHost          string    // the name of the service, at most 63 bytes
}

const maxVHost = 64 // with its terminator

func (c Config) syn() []byte {
	b := binary.BigEndian.AppendUint32(flagSYN.packet(), c.Client.Hash())
	b = binary.BigEndian.AppendUint32(b, c.Server.Hash())
	return String.append(b, Text(c.VHost))
}

// A cookie proves that a client can hear what is sent to its address, and is
// then the connection's secret. A Gate makes it of the low 16 bits of the time
// and a MAC of the whole time and the address. With its flags it is shorter
// than any SYN, so a Gate is no use as an amplifier.
type cookie [8]byte

const (
	cookieUnit = 4 * time.Millisecond
	cookieLife = 2 * timeout
)

func (c cookie) synAck() []byte { return append((flagSYN | flagACK).packet(), c[:]...) }

// A Acceptor is the server's end of the handshake. It remembers nothing of a sender
// until that sender has echoed a cookie.
type Acceptor struct {
	config  Config
	syn     string // the one SYN that is welcome
	key     [32]byte
	opened  time.Time
	spent   map[cookie]time.Time // cookies that have made a connection, and when
	sweptAt time.Time
	drops   Drops
}

// NewAcceptor returns a gate whose cookies depend on key, which must be unguessable.
func NewAcceptor(now time.Time, config Config, key [32]byte) *Acceptor {
	return &Acceptor{config: config, syn: string(config.syn()), key: key, opened: now, spent: map[cookie]time.Time{}}
}

// TakeDrops counts what the gate has dropped since the last call.
func (g *Acceptor) TakeDrops() Drops { return g.drops.take() }

// Receive takes a datagram from an address that has no connection. It returns
// an answer to send back, or a new connection, or neither.
func (g *Acceptor) Receive(now time.Time, from netip.AddrPort, datagram []byte) (answer []byte, conn *Conn) {
	r := reader{rest: datagram}
	switch flags(r.uint(2)) {
	case flagSYN:
		r.take(8)
		if vhost := r.field(String); r.short || len(vhost) > maxVHost || len(r.rest) > 0 {
			break
		}
		if string(datagram) != g.syn {
			return (flagSYN | flagFIN).packet(), nil
		}
		return g.cookie(g.clock(now), from).synAck(), nil
	case flagSYN | flagACK:
		if len(r.rest) == len(cookie{}) {
			return nil, g.admit(now, from, cookie(r.rest))
		}
	}
	g.drops.Garbage++
	return nil, nil
}

func (g *Acceptor) clock(now time.Time) uint64 { return uint64(now.Sub(g.opened) / cookieUnit) }

func (g *Acceptor) cookie(clock uint64, to netip.AddrPort) (c cookie) {
	mac := hmac.New(sha256.New, g.key[:])
	mac.Write(to.AppendTo(binary.BigEndian.AppendUint64(nil, clock)))
	binary.BigEndian.PutUint16(c[:], uint16(clock))
	copy(c[2:], mac.Sum(nil))
	return c
}

func (g *Acceptor) admit(now time.Time, from netip.AddrPort, echo cookie) *Conn {
	clock := g.clock(now)
	age := uint16(clock) - binary.BigEndian.Uint16(echo[:])
	if want := g.cookie(clock-uint64(age), from); !hmac.Equal(echo[:], want[:]) {
		g.drops.Garbage++
		return nil
	}
	if _, spent := g.spent[echo]; spent || time.Duration(age)*cookieUnit >= cookieLife {
		g.drops.Replayed++
		return nil
	}
	if now.Sub(g.sweptAt) > cookieLife {
		maps.DeleteFunc(g.spent, func(_ cookie, at time.Time) bool { return now.Sub(at) > cookieLife })
		g.sweptAt = now
	}
	g.spent[echo] = now

	c := newConn(now, server, g.config.Server, g.config.Client)
	c.state, c.secret, c.acksOwed = open, echo, 1
	return c
}
