package server

import (
	"context"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"github.com/px64/px64/net/internal/host"
	"github.com/px64/px64/net/internal/msg"
	"github.com/px64/px64/net/internal/overhaulwire"
	"github.com/px64/px64/world/store"
)

func openLoop(t *testing.T, tickTime time.Duration) *worldLoop {
	folder, err := store.Open(t.TempDir(), store.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = folder.Close() })
	return newWorldLoop(Config{Log: slog.New(slog.DiscardHandler)}, host.Config{Store: slowStore{folder, tickTime}}, folder)
}

// A slowStore takes some time to give its notices, for which the host asks in each tick.
type slowStore struct {
	*store.Store
	delay time.Duration
}

func (s slowStore) Notices() []string {
	time.Sleep(s.delay)
	return nil
}

// A countingWire always has a datagram to send.
type countingWire struct {
	overhaulwire.Server
	transmits int
}

func (c *countingWire) Transmit(time.Time) ([][]byte, error) {
	c.transmits++
	return [][]byte{{0}}, nil
}

func TestAServerThatIsFarBehindStillServesItsClients(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const tickTime = 3 * msg.TickTime
		w := openLoop(t, tickTime)
		ctx, stop := context.WithCancel(t.Context())
		go w.run(ctx, func(err error) { t.Error(err) })
		time.Sleep(10*time.Second + time.Millisecond) // into a tick

		const clients = 20
		start, served := time.Now(), make(chan bool)
		for range clients {
			go func() { served <- w.call(func() {}) }()
		}
		for range clients {
			<-served
		}
		if took := time.Since(start); took == 0 || took > 2*tickTime {
			t.Errorf("with ticks of %v, the clients waited %v", tickTime, took)
		}
		stop()
		<-w.stopped
	})
}

func TestAClientIsNotSentMoreWhileTheSocketIsBehind(t *testing.T) {
	w, u := openLoop(t, 0), &udpServer{outbox: make(chan outgoing, maxUnsent)}
	wires := make([]countingWire, 2*maxBatch)
	for i := range wires {
		w.connect(&wires[i], &udpClient{server: u}, host.Origin{})
	}
	for round := 1; round <= 2; round++ {
		for range 5 {
			w.flush()
		}
		for i := range wires {
			if wires[i].transmits != round {
				t.Fatalf("client %d has been sent %d datagrams, want %d", i, wires[i].transmits, round)
			}
		}
		for len(u.outbox) > 0 {
			o := <-u.outbox
			outgoing{to: o.to}.send() // with no datagrams, since there is no socket
		}
	}
}
