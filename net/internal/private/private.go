// Package private carries the datagrams of the delta link and of the spectators'
// feed, encrypted, between a [Client] and a [Server].
//
// A link starts on TCP with TLS 1.3, where both ends show their keys, and works from
// then on. The server sends a ticket there, which is the pre-shared key for DTLS 1.3
// on UDP. Once a datagram of full size has crossed both ways, the client moves to
// UDP and closes the TCP connection. If its path stops working, it makes a new TCP
// connection and shows the ticket. The server sends on the path that the client used last.
//
// Neither path resends or paces anything: the protocols that they carry do that.
// docs/reference/private.md has the messages.
package private

import "crypto/tls"

const (
	// MaxDatagram is the size of the largest datagram that a link carries.
	MaxDatagram = 1200
	// largeDatagram is the size above which a datagram, once encrypted, may be too large for a path.
	largeDatagram = 500
	// protocolName is the name for ALPN.
	protocolName = "px64/1"
	// handshakeRecord is the first byte of a ClientHello, in TLS and in DTLS.
	handshakeRecord = 22
)

// A message is a datagram to carry, or a control message: controlMark, a kind, and data.
type message []byte

// controlMark starts no datagram of the delta link or the feed.
const controlMark = 0xFF

type kind byte

const (
	payload  kind = iota // not a control message
	open                 // the client's first on TCP, with the ticket if it has one
	accepted             // the server's first on TCP, with the ticket
	probe                // asks for an echo of the same size
	echo
	check // asks the client to check its path with probes, unless its data is [afterLarge] and that datagram came
	closed
)

// afterLarge is the data of a check that is sent only because the datagram before it was large.
const afterLarge = "large"

func control(k kind, data []byte) message { return append(message{controlMark, byte(k)}, data...) }

func (m message) kind() kind {
	if len(m) >= 2 && m[0] == controlMark {
		return kind(m[1])
	}
	return payload
}

// data returns what follows a control message's kind.
func (m message) data() []byte { return m[2:] }

// A ticket is a link's ID, which is public, and then its secret.
type ticket [idSize + 32]byte

const idSize = 8

// A linkID is the identity of the pre-shared key in DTLS, and the server's connection ID.
type linkID [idSize]byte

func (t ticket) id() linkID     { return linkID(t[:idSize]) }
func (t ticket) secret() []byte { return t[idSize:] }

// IsFirstByte reports whether a TCP connection that starts with b is for a private link.
func IsFirstByte(b byte) bool { return b == handshakeRecord }

func tlsConfig(keys []tls.Certificate) *tls.Config {
	return &tls.Config{
		MinVersion: tls.VersionTLS13, NextProtos: []string{protocolName}, Certificates: keys,
		SessionTicketsDisabled: true, DynamicRecordSizingDisabled: true,
	}
}
