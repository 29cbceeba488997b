package bounded

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

func run(ctx context.Context, source string) (globals starlark.StringDict, err error) {
	program, err := Compile("a.star", source, nil)
	if err == nil {
		_, err = Run(ctx, func(thread *starlark.Thread) (err error) {
			thread.Print = func(*starlark.Thread, string) {}
			globals, err = program.Init(thread, starlark.StringDict{})
			return err
		})
	}
	return globals, err
}

const pairs = "t = ()\nfor _ in range(80): t = (t, t)\n"

var tooMuch = []string{
	"while True: pass",
	`x = "x" * 1000000000`,
	"x = 500000000 * [0]",
	"x = list(range(1 << 40))",
	"s = 'x'\nfor _ in range(40): s += s",
	"s = {0: 'x'}\nfor _ in range(40): s[0] *= 2",
	"s = [0]\nfor _ in range(40): s.extend(s)",
	"s = [0]\nfor _ in range(40): s += s",
	"n = 3\nfor _ in range(40): n = n * n",
	"x = ['x' * 1000000 for _ in range(9000)]",
	"a = [0] * 1000000\nx = [a[:] for _ in range(9000)]",
	"a = [0] * 1000000\nx = [(lambda *a: a)(*a) for _ in range(9000)]",
	"x = sorted([range(1000000)] * 9000, key = list)",
	"x = sorted([range(1000000)] * 9000, list)",
	"s = 'x' * 1000000\nx = s.replace('x', s)",
	"s = 'x' * 1000000\nx = s.join(s.elems())",
	"s = 'x' * 1000000\nx = ('{0}' * 9000).format(s)",
	"s = 'x' * 1000000\nx = ('%(s)s' * 9000) % {'s': s}",
	"s = 'x' * 1000000\nprint(sep = s, *range(9000))",
	"s = 'x' * 1000000\nx = zip(*[s.codepoints()] * 9000)",
	"f = getattr('x' * 1000000, 'replace')\nx = f('', 'y' * 9000)",
	pairs + "x = str(t)",
	pairs + "x = {t: 0}",
	pairs + "x = {}.get(t)",
	pairs + "x = t in [t]",
	pairs + "x = t == t",
	"a = []\na.append(a)\nx = repr(a)",
	`load("other.star", "x")`,
}

func TestTooMuchWorkFailsWithItsLine(t *testing.T) {
	if testing.Short() {
		t.Skip("it fills each limit")
	}
	for _, source := range tooMuch {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := run(t.Context(), source)
		runtime.ReadMemStats(&after)
		line := "a.star:" + string(rune('1'+strings.Count(source, "\n"))) + ":"
		if made := (after.TotalAlloc - before.TotalAlloc) >> 20; err == nil || !strings.HasPrefix(err.Error(), line) || made > 256 {
			t.Errorf("%s\nallocated %d MiB, and gave %v", source, made, err)
		}
	}
}

func TestWaitingIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		busy, err := Run(t.Context(), func(thread *starlark.Thread) (err error) {
			Blocking(thread, func(ctx context.Context) { <-ctx.Done(); err = context.Cause(ctx) })
			return err
		})
		if err == nil || busy != 0 || time.Since(began) != maxTime+sampleEvery {
			t.Errorf("got %v after %v, of which %v was busy", err, time.Since(began), busy)
		}
	})
}

func TestABuiltinThatHangsIsAbandoned(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		defer close(release)
		if _, err := Run(t.Context(), func(*starlark.Thread) error { <-release; return nil }); !errors.Is(err, ErrAbandoned) {
			t.Errorf("got %v", err)
		}
	})
}

const ordinary = `
calls = []
def first():
    calls.append(0)
    return 0
def f(a, b = 2 * 3, *rest, **named):
    a += 1
    return a, b, rest, named
`

func TestGuardsChangeNoResult(t *testing.T) {
	source := ordinary + `
a = [[1], 7]
alias = a[0]
a[first()] += (2, 3)
(a[1]) %= 4
d = {"k": 1}
same = d
d |= {(1, 2): "%s-%d" % ("x", 3)}
x = [
    a, alias, calls, same, f(1), f(*[1, 2, 3], **{"z": 4}), 7 // 2, 1 << 70, -3 % 2, "ab" * 2, a[::-1],
    {k: v for k, v in d.items() if k not in ["q"]}, sorted(["b", "A"], key = lambda s: s.lower()), max([1, -2], key = abs),
    0 or "b", 1 if 2 >= 1 else 0, "{} {}".format(1, [2]), ", ".join(["a", "b"]), set([1]) | set([2]),
]`
	want, err := starlark.ExecFileOptions(&syntax.FileOptions{Set: true, GlobalReassign: true}, new(starlark.Thread), "a.star", source, nil)
	if err != nil {
		t.Fatal(err)
	}
	got, err := run(t.Context(), source)
	if err != nil || got["x"].String() != want["x"].String() {
		t.Errorf("got  %v, %v\nwant %v", got["x"], err, want["x"])
	}
}

func FuzzCompileAndRun(f *testing.F) {
	f.Add(ordinary)
	f.Add("x = {1: [2]}\nx[1][0] += 1\n[a, (b, c)] = 1, (2, 3)")
	f.Fuzz(func(t *testing.T, source string) {
		if _, err := run(t.Context(), source); err != nil && !strings.HasPrefix(err.Error(), "a.star:") {
			t.Errorf("the error has no position: %v", err)
		}
	})
}
