package server

import (
	"net"

	"github.com/px64/px64/net/internal/host"
)

// ScriptPipe is [Server.Pipe] for a program that lives in the world. It joins as an object
// of type 3 (world.KindScripted), which needs no password, takes no player's place, keeps
// its name, and can never be an operator.
func (w *World) ScriptPipe() net.Conn {
	return w.server.pipe(host.Origin{Scripted: true, World: w.Name})
}

// Scripts is what the /scripts command acts on. The world waits while a method runs, so
// they must be quick, and must not call the server.
type Scripts interface {
	// List returns a line about each script. Only those for an operator may hold secrets.
	List(forOperator bool) []string
	// Start starts a script that is stopped or has failed, and Stop stops one.
	Start(name string) error
	Stop(name string) error
}

// SetScripts gives the /scripts command something to act on.
func (w *World) SetScripts(scripts Scripts) { w.withHost(func(h *host.Host) { h.SetScripts(scripts) }) }

// Warn tells the operators of something in chat. If none is here, it is kept for the next, among the newest 20.
func (w *World) Warn(line string) { w.withHost(func(h *host.Host) { h.Warn(line) }) }
