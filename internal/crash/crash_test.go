package crash

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

func explode() { panic("on purpose") }

func TestAPanicReachesOnlyItsOwnGroup(t *testing.T) {
	var got error
	failing := Group{OnPanic: func(err error) { got = err }}
	other := Group{OnPanic: func(err error) { t.Errorf("the other group got %v", err) }}
	failing.Go(explode)
	other.Go(func() {})
	failing.Wait()
	other.Wait()
	if !Is(got) || !strings.Contains(got.Error(), "on purpose") {
		t.Errorf("got %v", got)
	}
}

func TestRethrowKeepsTheFirstStack(t *testing.T) {
	first := fmt.Errorf("wrapped: %w", Catch(explode))
	if again := Catch(func() { Rethrow(first) }); again != first || !strings.Contains(again.Error(), "crash.explode") {
		t.Errorf("got %v", again)
	}
	if err := Catch(func() { Rethrow(io.EOF); Rethrow(nil) }); err != nil {
		t.Errorf("an ordinary error was thrown: %v", err)
	}
}
