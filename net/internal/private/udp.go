package private

import (
	"context"
	"crypto/rand"
	"net"
	"sync"
	"time"

	"github.com/pion/dtls/v4"
	"github.com/pion/dtls/v4/pkg/crypto/ciphersuite"
	"github.com/pion/dtls/v4/pkg/crypto/elliptic"
	"github.com/pion/dtls/v4/pkg/protocol"
	"github.com/pion/dtls/v4/pkg/protocol/extension/dtls13"
	"github.com/pion/dtls/v4/pkg/protocol/handshake"
	"github.com/pion/dtls/v4/pkg/protocol/recordlayer"
	"github.com/pion/logging"
)

const (
	// handshakeTimeout bounds each handshake, on TCP and on UDP.
	handshakeTimeout = 10 * time.Second
	// flightInterval is when DTLS first repeats an unanswered part of its handshake.
	flightInterval = 150 * time.Millisecond
	// replayWindow is how far out of order a datagram may arrive.
	replayWindow = 512

	// The first byte of an encrypted DTLS 1.3 record, and its bits that say so (RFC 9147, section 4).
	encryptedRecord, encryptedMask = 0x20, 0xE0
	hasConnectionID                = 0x10
)

// A Remote is a UDP address, and the way to send to it.
type Remote interface {
	net.Addr
	// Send treats a failure as a lost datagram.
	Send(datagram []byte)
}

// A udpPath carries messages in a DTLS connection. Its methods may be called from any goroutine.
type udpPath struct {
	mu    sync.Mutex
	conn  *dtls.DetachedConn
	ready bool // the handshake is over, and the connection has not failed
}

func dtlsOptions(t ticket, connectionID []byte) []dtls.Option {
	id := t.id()
	key := dtls.PSK{Identity: id[:], Key: t.secret()}
	return []dtls.Option{
		dtls.WithMinVersion(protocol.Version1_3),
		dtls.WithCipherSuites(ciphersuite.TLS_AES_128_GCM_SHA256),
		dtls.WithEllipticCurves(elliptic.X25519), // so that a ClientHello is one small datagram
		dtls.WithPSK(
			func() ([]dtls.PSK, error) { return []dtls.PSK{key}, nil },
			func([][]byte) (*dtls.PSK, error) { return &key, nil },
		),
		dtls.WithConnectionID(func() []byte { return connectionID }, dtls.CIDPathMigrationRRC),
		dtls.WithFlightInterval(flightInterval),
		dtls.WithReplayProtectionWindow(replayWindow),
		dtls.WithReceiveBufferSize(2 * MaxDatagram),
		dtls.WithLoggerFactory(&logging.DefaultLoggerFactory{}), // the usual one writes over the game's screen
	}
}

func newClientUDPPath(t ticket, server Remote) (*udpPath, error) {
	var options []dtls.ClientOption
	for _, option := range dtlsOptions(t, nil) {
		options = append(options, option)
	}
	conn, err := dtls.DetachedClient(server, options...)
	return &udpPath{conn: conn}, err
}

func newServerUDPPath(t ticket, client Remote) (*udpPath, error) {
	var options []dtls.ServerOption
	for _, option := range dtlsOptions(t, t[:idSize]) {
		options = append(options, option)
	}
	conn, err := dtls.DetachedServer(client, options...)
	return &udpPath{conn: conn}, err
}

// start begins the handshake. The caller must then call run, which sends what DTLS
// repeats by itself, and closes the path when ctx ends.
func (p *udpPath) start(ctx context.Context) (run func()) {
	handshake, cancel := context.WithTimeout(context.WithoutCancel(ctx), handshakeTimeout)
	p.drive(func() { _ = p.conn.Start(handshake) })
	return func() {
		defer cancel()
		for !p.isReady() && ctx.Err() == nil { // after that, each send and receive handles what is due
			select {
			case <-p.conn.EventReady():
				p.drive(func() {})
			case <-ctx.Done():
			}
		}
		<-ctx.Done()
		p.drive(func() { _ = p.conn.Close() })
	}
}

// drive calls f, sends the datagrams that come of it, and returns the messages.
// f can ignore the connection's errors, since one that matters also comes as an event.
func (p *udpPath) drive(f func()) (received []message) {
	p.mu.Lock()
	defer p.mu.Unlock()
	f()
	for {
		switch event := p.conn.NextEvent(); event.Kind {
		case dtls.DetachedNoEvent:
			return received
		case dtls.DetachedWriteDatagrams:
			for _, datagram := range event.Datagrams {
				event.Addr.(Remote).Send(datagram)
			}
		case dtls.DetachedApplicationData:
			if size := len(event.Data); size > 0 && size <= MaxDatagram {
				received = append(received, event.Data)
			}
		case dtls.DetachedHandshakeDone:
			p.ready = true
		case dtls.DetachedClosed:
			p.ready = false
		}
	}
}

func (p *udpPath) receive(datagram []byte, from Remote) []message {
	return p.drive(func() { _ = p.conn.HandleDatagram(datagram, from) })
}

// send loses the message unless the path is ready.
func (p *udpPath) send(m message) {
	p.drive(func() {
		if p.ready {
			_, _ = p.conn.Write(m)
		}
	})
}

func (p *udpPath) isReady() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.ready
}

// IsDatagram reports whether a datagram is a private link's. Those of the plain
// delta link and the plain feed start with a lower byte.
func IsDatagram(datagram []byte) bool {
	return len(datagram) > 0 && (datagram[0] == handshakeRecord || datagram[0]&encryptedMask == encryptedRecord)
}

// linkOf returns the link that a client's datagram claims to belong to.
func linkOf(datagram []byte) (id linkID, ok bool) {
	const withID = encryptedRecord | hasConnectionID
	if len(datagram) > idSize && datagram[0]&(encryptedMask|hasConnectionID) == withID {
		return linkID(datagram[1:]), true
	}
	record, err := recordlayer.ParseRecord(datagram, 0)
	var parsed handshake.Handshake
	if err != nil || record.ContentType() != protocol.ContentTypeHandshake || parsed.Unmarshal(record.Payload()) != nil {
		return id, false
	}
	if hello, ok := parsed.Message.(*handshake.MessageClientHello); ok {
		for _, extension := range hello.Extensions {
			if offer, ok := extension.(*dtls13.OfferedPSKs); ok && len(offer.Identities) == 1 && len(offer.Identities[0].Identity) == idSize {
				return linkID(offer.Identities[0].Identity), true
			}
		}
	}
	return id, false
}

func newTicket() (t ticket) {
	rand.Read(t[:])
	return t
}
