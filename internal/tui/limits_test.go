package tui

import (
	"context"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

func TestJobsTakeTurnsAndHalfOfTheTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, began := NewJobQueue(5*time.Second), time.Now()
		var jobs sync.WaitGroup
		for range 3 {
			jobs.Go(func() {
				err := q.Run(t.Context(), func(ctx context.Context) { <-ctx.Done() })
				if err == nil || !strings.Contains(err.Error(), "5s") {
					t.Errorf("an endless job gave %v", err)
				}
			})
		}
		if jobs.Wait(); time.Since(began) != 25*time.Second {
			t.Errorf("three jobs and two rests took %v", time.Since(began))
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if q.Run(ctx, func(context.Context) { t.Error("a cancelled job ran") }) == nil {
			t.Error("a cancelled job gave no error")
		}
	})
}

func TestAThrottleAllowsABurstAndThenAShare(t *testing.T) {
	const share, work = 0.2, 10 * time.Millisecond
	var th throttle
	now, rested := time.Unix(0, 0), time.Duration(0)
	for i := range 1000 {
		now = now.Add(work)
		rest := th.rest(share, now, work)
		if now, rested = now.Add(rest), rested+rest; i < 40 && rest > 0 {
			t.Fatalf("rested after only %v of work", time.Duration(i+1)*work)
		}
	}
	if want := 40*time.Second - burstTime; (rested - want).Abs() > work {
		t.Errorf("10 s of work had %v of rest, want %v", rested, want)
	}
}
