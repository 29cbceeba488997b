package client

import (
	"context"
	"net"

	"github.com/px64/px64/net/internal/classicwire"
)

func dialClassic(ctx context.Context, a Address, config Config) (*Session, error) {
	conn, err := connect(ctx, "tcp", a)
	if err != nil {
		return nil, err
	}
	return joinClassic(ctx, conn, config, nil)
}

// joinClassic logs in to a classic server. read is its reply to a probe, if there was one.
func joinClassic(ctx context.Context, conn net.Conn, config Config, read []byte) (*Session, error) {
	return start(ctx, conn, classicwire.NewClient(config.player()), "classic", read)
}

// recognizeClassic classifies a reply to a probe that is not a px64 server's greeting.
func recognizeClassic(reply []byte) serverKind {
	switch classicwire.Recognize(reply) {
	case classicwire.Yes:
		return classicServer
	case classicwire.Undecided:
		return undecided
	}
	return otherServer
}
