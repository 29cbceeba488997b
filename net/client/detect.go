package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/px64/px64/net/internal/overhaulwire"
	"github.com/px64/px64/net/internal/private"
)

const (
	probeTimeout = 2 * time.Second
	// maxProbeReply is how much a classic server may send before it answers the probe.
	maxProbeReply = 256 << 10
)

// A serverKind is what the reply to a probe shows a server to be.
type serverKind uint8

const (
	undecided serverKind = iota
	px64Server
	classicServer
	otherServer
)

// detect joins a server of any kind. A classic server reads unknown bytes as
// commands, so the client first sends only the probe, which that server takes for a ping.
func detect(ctx context.Context, a Address, config Config) (*Session, error) {
	host, err := expectHost(a, config)
	if err != nil {
		return nil, err
	}
	conn, err := connect(ctx, "tcp", a)
	if err != nil {
		return nil, err
	}
	kind, reply := probe(ctx, conn)
	if kind == px64Server {
		if link, err := connectPrivate(ctx, conn, host, config.KeyFile); err == nil {
			return link.join(ctx, config)
		} else if !errors.Is(err, private.ErrPlainOnly) {
			return nil, err
		}
	}
	if err := cmp.Or(context.Cause(ctx), host.checkPlain()); err != nil {
		conn.Close()
		if kind == otherServer && errors.Is(err, ErrUntrusted) { // or it is only busy, so this is worth a retry
			err = fmt.Errorf("it does not answer as a px64 server; if that lasts, %v", err)
		}
		return nil, err
	}
	switch kind {
	case classicServer:
		return joinClassic(ctx, conn, config, reply)
	case px64Server: // it took the handshake for a bad login, and closed the connection
		if conn, err = connectPx64(ctx, a); err != nil {
			return nil, err
		}
		return preferDelta(ctx, conn, config)
	}
	conn.Close()
	return dialVersion1(ctx, a, config)
}

// probe returns what kind of server conn leads to, and all that it read to find out.
func probe(ctx context.Context, conn net.Conn) (kind serverKind, reply []byte) {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	stopWatch := context.AfterFunc(ctx, func() { conn.Close() })

	_, err := conn.Write([]byte{overhaulwire.Probe})
	for buffer := make([]byte, 4096); err == nil && kind == undecided && len(reply) < maxProbeReply; {
		var n int
		n, err = conn.Read(buffer)
		reply = append(reply, buffer[:n]...)
		kind = recognize(reply)
	}
	if !stopWatch() || kind == undecided {
		return otherServer, nil
	}
	return kind, reply
}

func recognize(reply []byte) serverKind {
	switch {
	case strings.HasPrefix(string(reply), overhaulwire.Greeting):
		return px64Server
	case strings.HasPrefix(overhaulwire.Greeting, string(reply)):
		return undecided
	}
	return recognizeClassic(reply)
}
