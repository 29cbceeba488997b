//go:build unix

package e2e

import (
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"
)

// BenchmarkSpeedMax runs the forged CPU in px64 sim and then in the game at /speed max, in
// turn. The player walks meanwhile at 200 by 50, and each step is timed from its key until the
// screen has it. Run it with -benchtime 9x or so.
func BenchmarkSpeedMax(b *testing.B) {
	home := b.TempDir()
	source, err := filepath.Abs("../../examples/cpu.logic")
	must(b, err)
	must(b, command(b, home, "forge", source, "--oscillator", "clk", "--display", "out", "--out", "cpu").Run())
	number := func(pattern, text string) float64 {
		match := regexp.MustCompile(pattern).FindStringSubmatch(text)
		if match == nil {
			b.Fatalf("no %q in %s", pattern, text)
		}
		n, err := strconv.ParseFloat(match[1], 64)
		must(b, err)
		return n
	}

	var shares []float64
	var steps []time.Duration
	for b.Loop() {
		summary, err := command(b, home, "sim", "cpu", "--ticks", "400000").Output()
		must(b, err)
		p := launch(b, command(b, home, "--world", "cpu"), 200, 50)
		go io.Copy(p.Screen, p.keyboard)
		p.sees("? help")
		p.press("t/speed max\r")
		p.sees("000 steps/s")
		x, rate := number(`\n (\d+), `, p.String()), 0.0
		const seconds, stepsPerSecond = 3, 10
		for i := range seconds * stepsPerSecond {
			began := time.Now()
			p.press([]string{"d", "a"}[i%2])
			p.sees(fmt.Sprintf("\n %v, ", x+float64(1-i%2)))
			steps = append(steps, time.Since(began))
			time.Sleep(time.Second/stepsPerSecond - time.Since(began))
			rate += number(`(\d+) steps/s`, p.String()) / (seconds * stepsPerSecond)
		}
		p.quit()
		shares = append(shares, 100*rate/number(`(\d+) ticks/s`, string(summary)))
	}
	slices.Sort(shares)
	slices.Sort(steps)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(shares[len(shares)/2], "%-of-sim")
	b.ReportMetric(milliseconds(steps[len(steps)/2]), "ms-median")
	b.ReportMetric(milliseconds(steps[len(steps)*99/100]), "ms-p99")
}
