package client

import (
	"context"
	"crypto/tls"
	"errors"
	"net"

	"github.com/px64/px64/net/internal/deltawire"
	"github.com/px64/px64/net/internal/keys"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/private"
)

// A privateConn is a private link to a host whose key has been accepted.
type privateConn struct {
	*private.Client
	warning error // what could not be saved, or nil
}

// connectPrivate starts a private link on a connection that a px64 server has greeted,
// and owns the connection. The error is [private.ErrPlainOnly] if the server has none.
func connectPrivate(ctx context.Context, conn net.Conn, host expectedHost, keyFile string) (*privateConn, error) {
	server := conn.RemoteAddr().(*net.TCPAddr).AddrPort()
	config := private.ClientConfig{Verify: host.checkKey, Redial: func(ctx context.Context) (net.Conn, error) {
		return connectPx64(ctx, Address{Host: server.Addr().Unmap().String(), Port: server.Port()})
	}}
	var unsaved error
	if keyFile != "" {
		switch key, err := keys.Load(keyFile); {
		case err == nil:
			config.Keys = []tls.Certificate{key}
		case errors.Is(err, keys.ErrNotSaved):
			unsaved = err
		default:
			conn.Close()
			return nil, err
		}
	}
	link, err := private.Connect(ctx, conn, config)
	if err != nil {
		return nil, err
	}
	if err := host.remember(link.Host()); unsaved == nil {
		unsaved = err
	}
	return &privateConn{link, unsaved}, nil
}

// connectPx64 returns a connection that a px64 server has greeted.
func connectPx64(ctx context.Context, a Address) (net.Conn, error) {
	conn, err := connect(ctx, "tcp", a)
	if err != nil {
		return nil, err
	}
	if kind, _ := probe(ctx, conn); kind != px64Server {
		conn.Close()
		return nil, errNotPx64
	}
	return conn, nil
}

var errNotPx64 = errors.New("it is not a px64 server")

func (c *privateConn) join(ctx context.Context, config Config) (*Session, error) {
	return start(ctx, c, config.newLink(deltawire.NewClient(), msg.Version2), "delta", nil)
}

func (c *privateConn) describe(status *Status) {
	status.Private, status.Note = true, c.Note()
	if c.warning != nil {
		status.Warning = c.warning.Error()
	}
}
