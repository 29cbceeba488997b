package client

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/net/internal/overhaulwire"
)

// queryTimeout bounds the whole of a [Query].
const queryTimeout = 5 * time.Second

// ServerInfo is what a server says of itself to someone who has not joined.
type ServerInfo struct {
	// Classic says that the server is the original game's.
	Classic   bool
	RoundTrip time.Duration
	// Described says that the fields below are set. The original server and px64's first
	// release show only that they are running.
	Described     bool
	Name, Version string
	Players       int
	// TickTime is how long the server's recent ticks took. It has a thirtieth of a second for each.
	TickTime time.Duration
	// Names, of up to 100 players, and Worlds are empty if the server has a password.
	Names, Worlds []string
}

// Query asks the server at an address (see [ParseAddress]) about itself, without joining.
// The answer comes over plain TCP, so it does not prove which server gave it.
func Query(ctx context.Context, address string) (ServerInfo, error) {
	a, err := ParseAddress(address)
	if err != nil {
		return ServerInfo{}, err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, queryTimeout, errors.New("it did not answer in time"))
	defer cancel()
	info, err := query(ctx, a)
	if err != nil {
		return ServerInfo{}, fmt.Errorf("cannot get the status of %v: %w", a.HostPort(), cmp.Or(context.Cause(ctx), err))
	}
	return info, nil
}

func query(ctx context.Context, a Address) (info ServerInfo, err error) {
	conn, err := connect(ctx, "tcp", a)
	if err != nil {
		return info, err
	}
	defer conn.Close()
	asked := time.Now()
	kind, _ := probe(ctx, conn)
	switch info.RoundTrip = time.Since(asked); kind {
	case classicServer: // it would take any other byte for a command
		info.Classic = true
		return info, nil
	case px64Server:
		defer context.AfterFunc(ctx, func() { conn.Close() })()
		return info, askStatus(conn, &info)
	}
	return info, errors.New("it answers as neither a px64 server nor the original one")
}

func askStatus(conn net.Conn, info *ServerInfo) error {
	if _, err := conn.Write([]byte{overhaulwire.AskStatus}); err != nil {
		return err
	}
	answer, err := io.ReadAll(io.LimitReader(conn, overhaulwire.MaxStatus))
	if len(answer) == 0 {
		return cmp.Or(err, errors.New("it closed the connection"))
	}
	return parseStatus(answer, info)
}

func parseStatus(answer []byte, info *ServerInfo) error {
	if packets, _ := new(overhaulwire.Client).Receive(time.Time{}, answer); len(packets) > 0 {
		return nil // the kick of the first release
	}
	var status overhaulwire.Status
	if err := json.Unmarshal(answer, &status); err != nil {
		return fmt.Errorf("its answer cannot be read: %w", err)
	}
	const longest = 100 // bytes
	clean := func(s string) string { return text.Cut(text.Clean(s), longest) }
	info.Described, info.Name, info.Version, info.Players = true, clean(status.Name), clean(status.Version), max(status.Players, 0)
	info.TickTime = time.Duration(min(max(status.TickMs, 0), 1e9) * float64(time.Millisecond)).Round(time.Microsecond)
	for _, name := range status.Names {
		info.Names = append(info.Names, clean(name))
	}
	for _, name := range status.Worlds {
		info.Worlds = append(info.Worlds, clean(name))
	}
	return nil
}
