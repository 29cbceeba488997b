package sshd

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/px64/px64/internal/crash"
	"github.com/px64/px64/internal/text"
)

// A connection is one client, from its handshake to the end of its one session. Closing its
// socket ends everything that waits for the client, so each time limit does that.
type connection struct {
	server  *Server
	socket  *socket
	from    netip.Prefix
	workers crash.Group
	left    chan struct{} // closed when the client has closed its session
	ended   chan struct{} // closed when its handler has returned

	// These are set before the session starts.
	ssh     *ssh.ServerConn
	tty     *tty
	session *Session
}

func newConnection(s *Server, conn net.Conn) *connection {
	c := &connection{server: s, socket: newSocket(conn), from: network(conn.RemoteAddr()), left: make(chan struct{}), ended: make(chan struct{})}
	c.workers.OnPanic = func(err error) { s.logPanic(err); c.socket.Close() }
	return c
}

func (c *connection) serve() {
	defer c.workers.Wait()
	defer c.socket.Close()
	loginCtx, cancel := context.WithTimeout(c.server.ctx, c.server.timeouts.login)
	defer cancel()
	loggedIn := context.AfterFunc(loginCtx, func() { c.socket.Close() })
	requests, ok := c.openSession()
	if !ok {
		return
	}
	err := c.awaitShell(requests)
	c.workers.Go(func() {
		defer close(c.left)
		for request := range requests {
			c.answer(request)
		}
	})
	if err == nil && loggedIn() {
		err = c.run()
	}
	c.sayGoodbye(err)
}

// openSession takes the client through the handshake and the login, to its first session channel.
func (c *connection) openSession() (_ <-chan *ssh.Request, ok bool) {
	conn, channels, globalRequests, err := ssh.NewServerConn(c.socket, c.server.ssh)
	if err != nil {
		return nil, false // not logged, since scanners try every SSH port all day
	}
	c.workers.Go(func() { ssh.DiscardRequests(globalRequests) }) // which refuses remote forwarding
	first := make(chan ssh.NewChannel, 1)
	c.workers.Go(func() { refuseAllButOne(channels, first) })
	offer, ok := <-first
	if !ok {
		return nil, false
	}
	channel, requests, err := offer.Accept()
	if err != nil {
		return nil, false
	}
	c.workers.Go(func() { c.socket.input.fill(channel) })
	c.workers.Go(func() { _, _ = io.Copy(io.Discard, channel.Stderr()) }) // or the library would keep it

	learnt := conn.Permissions.Extensions
	c.ssh, c.tty = conn, &tty{channel: channel, socket: c.socket, stall: c.server.timeouts.stall}
	c.session = &Session{User: conn.User(), Key: learnt[keyExtension], Password: learnt[passwordExtension], Addr: conn.RemoteAddr(), Tty: c.tty}
	return requests, true
}

// refuseAllButOne passes on the first session channel, and closes first when the connection ends.
func refuseAllButOne(channels <-chan ssh.NewChannel, first chan<- ssh.NewChannel) {
	defer close(first)
	taken := false
	for offer := range channels {
		switch { // Reject fails only if the connection is gone
		case offer.ChannelType() != "session":
			_ = offer.Reject(ssh.Prohibited, "this server forwards nothing")
		case taken:
			_ = offer.Reject(ssh.ResourceShortage, "this server runs one session for each connection")
		default:
			first <- offer
			taken = true
		}
	}
}

// run runs the handler, and returns what to tell the client.
func (c *connection) run() (err error) {
	s := c.server
	c.closeSilentEarlier()
	if err := s.registry.start(c); err != nil {
		s.config.Log.Info("turned away", "addr", c.session.Addr, "reason", err)
		return err
	}
	defer close(c.ended)
	defer s.registry.end(c)

	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	c.workers.Go(func() { <-c.left; cancel() })
	c.workers.Go(func() {
		c.keepAlive(ctx)
		defer c.socket.closeAfter(s.timeouts.goodbye)()
		<-c.socket.ctx.Done()
	})
	if panicked := crash.Catch(func() { err = s.config.Handler(ctx, c.session) }); panicked != nil {
		err = panicked
	}
	if crash.Is(err) { // its text has the host's paths
		s.logPanic(err)
		return errors.New("your session ended because of a bug, which is in the server's log")
	}
	if err == nil && s.ctx.Err() != nil {
		return errStopping
	}
	return err
}

// keepAlive disconnects the client if it stops answering. It returns when ctx ends.
func (c *connection) keepAlive(ctx context.Context) {
	for {
		answered := make(chan struct{})
		c.workers.Go(func() { defer close(answered); c.ping(c.server.timeouts.stall) })
		select {
		case <-answered:
		case <-ctx.Done():
		}
		select {
		case <-time.After(c.server.timeouts.keepalive):
		case <-ctx.Done():
			return
		}
	}
}

// ping reports whether the client answers in time, and disconnects it if not.
func (c *connection) ping(timeout time.Duration) bool {
	stop, began := c.socket.closeAfter(timeout), time.Now()
	_, _, err := c.ssh.SendRequest("keepalive@openssh.com", true, nil)
	c.session.roundTrip.Store(int64(time.Since(began)))
	return stop() && err == nil
}

// closeSilentEarlier ends this user's other sessions if they no longer answer, as after a change of network.
func (c *connection) closeSilentEarlier() {
	var pings sync.WaitGroup
	for _, earlier := range c.server.registry.sameUser(c.session) {
		pings.Go(func() {
			if !earlier.ping(c.server.timeouts.rejoin) {
				<-earlier.ended
			}
		})
	}
	pings.Wait()
}

// tell writes a line on the client's standard error. It is lost if the client has gone.
func (c *connection) tell(line string) {
	_, _ = io.WriteString(c.tty.channel.Stderr(), text.Clean(line)+"\r\n")
}

// sayGoodbye sends the error, if there is one, and the exit status. It then waits for the client to
// disconnect, because closing a socket that has unread input would discard this output.
func (c *connection) sayGoodbye(err error) {
	defer c.socket.closeAfter(c.server.timeouts.goodbye)()
	c.socket.input.discard()
	var exit struct{ Status uint32 }
	if err != nil {
		c.tell(err.Error())
		exit.Status = 1
	}
	// These fail only if the client has gone.
	_, _ = c.tty.channel.SendRequest("exit-status", false, ssh.Marshal(exit))
	_ = c.tty.channel.Close()
	_ = c.ssh.Wait()
}
