package irmo

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"net/netip"
	"time"

	"github.com/px64/px64/internal/binread"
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

// A cookie proves that a client receives what is sent to its address, and is then the
// connection's secret. It is the low 16 bits of the time, and a MAC of the whole time
// and the address. Its packet is shorter than any SYN, so the handshake cannot amplify a flood.
type cookie [8]byte

const (
	cookieUnit = 4 * time.Millisecond
	cookieLife = 2 * timeout
)

func (c cookie) synAck() []byte { return append((flagSYN | flagACK).packet(), c[:]...) }

// An Acceptor is the server's end of the handshake. It remembers nothing of a sender
// until that sender has echoed a cookie.
type Acceptor struct {
	config  Config
	syn     string // the one SYN that is accepted
	key     [32]byte
	started time.Time
	used    map[cookie]time.Time // cookies that have made a connection, and when
	sweptAt time.Time
	drops   Drops
}

// NewAcceptor returns an acceptor whose cookies depend on key, which must be unguessable.
func NewAcceptor(now time.Time, config Config, key [32]byte) *Acceptor {
	return &Acceptor{config: config, syn: string(config.syn()), key: key, started: now, used: map[cookie]time.Time{}}
}

// TakeDrops counts what the acceptor has dropped since the last call.
func (a *Acceptor) TakeDrops() Drops { return a.drops.take() }

// Receive takes a datagram from an address that has no connection. It returns
// an answer to send back, or a new connection, or neither.
func (a *Acceptor) Receive(now time.Time, from netip.AddrPort, datagram []byte) (answer []byte, conn *Conn) {
	r := binread.BigEndian(datagram)
	switch flags(r.U16()) {
	case flagSYN:
		r.Bytes(8)
		if vhost := readField(&r, String); r.Err() != nil || len(vhost) > maxVHost || r.Len() > 0 {
			break
		}
		if string(datagram) != a.syn {
			return (flagSYN | flagFIN).packet(), nil
		}
		return a.cookie(a.clock(now), from).synAck(), nil
	case flagSYN | flagACK:
		if r.Len() == len(cookie{}) {
			return nil, a.accept(now, from, cookie(r.Rest()))
		}
	}
	a.drops.Garbage++
	return nil, nil
}

func (a *Acceptor) clock(now time.Time) uint64 { return uint64(now.Sub(a.started) / cookieUnit) }

func (a *Acceptor) cookie(clock uint64, to netip.AddrPort) (c cookie) {
	mac := hmac.New(sha256.New, a.key[:])
	mac.Write(to.AppendTo(binary.BigEndian.AppendUint64(nil, clock)))
	binary.BigEndian.PutUint16(c[:], uint16(clock))
	copy(c[2:], mac.Sum(nil))
	return c
}

func (a *Acceptor) accept(now time.Time, from netip.AddrPort, echo cookie) *Conn {
	clock := a.clock(now)
	age := uint16(clock) - binary.BigEndian.Uint16(echo[:])
	if want := a.cookie(clock-uint64(age), from); !hmac.Equal(echo[:], want[:]) {
		a.drops.Garbage++
		return nil
	}
	if _, used := a.used[echo]; used || time.Duration(age)*cookieUnit >= cookieLife {
		a.drops.Replayed++
		return nil
	}
	if now.Sub(a.sweptAt) > cookieLife {
		maps.DeleteFunc(a.used, func(_ cookie, at time.Time) bool { return now.Sub(at) > cookieLife })
		a.sweptAt = now
	}
	a.used[echo] = now

	c := newConn(now, server, a.config.Server, a.config.Client)
	c.state, c.secret, c.acksOwed = open, echo, 1
	return c
}
