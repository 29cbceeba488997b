package replica

import (
	"slices"
	"testing"

	"github.com/px64/px64/world"
)

func TestASlowReaderMissesEventsButNoRefusal(t *testing.T) {
	var log EventLog
	refusal := world.Refused{Reason: "locked"}
	log.AddEvent(world.Hurt{})
	log.AddEvent(refusal)
	for range keptEvents + 2 {
		log.AddEvent(world.Sound{})
	}
	for from, want := range [][]world.Event{
		{world.Missed{Count: 3}, refusal}, {world.Missed{Count: 2}, refusal}, {world.Missed{Count: 2}}, {world.Missed{Count: 1}}, {},
	} {
		events, next := log.EventsSince(uint64(from))
		if got := events[:len(events)-keptEvents]; !slices.Equal(got, want) || next != keptEvents+4 {
			t.Errorf("from %d: got %v before the ring and the number %d, want %v", from, got, next, want)
		}
	}
}
