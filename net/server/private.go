package server

import (
	"bufio"
	"crypto/tls"
	"errors"
	"net"
	"sync"

	"github.com/px64/px64/net/internal/keys"
	"github.com/px64/px64/net/internal/private"
)

// loadHostKey returns the key that the configuration asks for.
func (c Config) loadHostKey() (tls.Certificate, error) {
	if c.HostKeyFile == "" {
		return keys.Temporary()
	}
	key, err := keys.Load(c.HostKeyFile)
	if errors.Is(err, keys.ErrNotSaved) {
		c.Log.Warn("using a temporary host key, which clients will not remember", "error", err)
		return keys.Temporary()
	}
	return key, err
}

// Fingerprint returns the fingerprint of the host's key, which it loads if need be.
// A client that is given ADDR#FINGERPRINT joins this server or none.
func (s *Server) Fingerprint() (string, error) {
	key, err := s.hostKey()
	if err != nil {
		return "", err
	}
	return keys.Fingerprint(key.Leaf), nil
}

// privateLinks is the private links of all a server's sockets. What they carry is
// handled like the datagrams of one more UDP socket.
type privateLinks struct {
	*private.Server
	closed chan struct{} // closed when the last datagram has been sent
}

func (s *Server) servePrivate(key tls.Certificate) *privateLinks {
	links := &privateLinks{closed: make(chan struct{})}
	inside := s.serveDatagrams(func() { links.Close(); close(links.closed) })
	limiter := &connLimiter{limits: s.streams.limits}
	var routing sync.Mutex
	links.Server = private.NewServer(private.ServerConfig{
		Key: key, Acquire: limiter.acquire, Release: limiter.release, Workers: &s.workers,
		Deliver: func(from *private.Link, data []byte) {
			routing.Lock()
			defer routing.Unlock()
			inside.route(datagram{data: data, from: from.Addr, link: from})
		},
	})
	return links
}

// A bufferedConn is a connection that is read through a buffer, which has its first bytes.
type bufferedConn struct {
	net.Conn
	in *bufio.Reader
}

func (c bufferedConn) Read(data []byte) (int, error) { return c.in.Read(data) }
