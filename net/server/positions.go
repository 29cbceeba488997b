package server

import (
	"log/slog"

	"github.com/px64/px64/world/store"
)

// A positionWriter saves players' positions off the world loop. Of those that wait, only the newest are written.
type positionWriter struct {
	newest chan []store.Position
	done   chan struct{}
}

func newPositionWriter() positionWriter {
	return positionWriter{make(chan []store.Position, 1), make(chan struct{})}
}

// put never waits. Only the world loop calls it.
func (w positionWriter) put(positions []store.Position) {
	select {
	case <-w.newest:
	default:
	}
	w.newest <- positions
}

func (w positionWriter) run(folder *store.Store, log *slog.Logger) {
	defer close(w.done)
	failing := false
	for positions := range w.newest {
		err := folder.SetPositions(positions)
		if err != nil && !failing {
			log.Error("cannot save where the players are", "error", err)
		}
		failing = err != nil
	}
}

// close returns once the last positions are written.
func (w positionWriter) close() {
	close(w.newest)
	<-w.done
}
