package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestUsageErrorsAreExplainedAndMakeNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	for call, says := range map[string]string{
		"help bogus":                           `unknown command "bogus"`,
		"completion csh":                       `unknown shell "csh"`,
		"play a b":                             "the server's address",
		"play --world DIR --listen 20064":      "not HOST:PORT",
		"serve DIR":                            "--world",
		"serve --world DIR --listen localhost": "not HOST:PORT",
		"serve --world DIR --listen :65536":    "not HOST:PORT",
		"sim DIR --ticks 1e6":                  `--ticks "1e6" is not a whole number`,
		"sim DIR --ticks 99999999999999999999": "out of range",
	} {
		args := strings.Fields(call)
		for i := range args {
			args[i] = strings.Replace(args[i], "DIR", dir, 1)
		}
		if status, stdout, stderr := runWithInput(t, "", args...); status != exitUsage || stdout != "" || !strings.Contains(stderr, says) {
			t.Errorf("%s: status %d, output %q and %q; want %q", call, status, stdout, stderr, says)
		}
		if _, err := os.Stat(dir); err == nil {
			t.Fatalf("%s made the world's folder", call)
		}
	}
}

func TestHelpHasExamplesForEachCommand(t *testing.T) {
	calls := [][]string{{"--help"}, {"help"}, {"completion"}}
	for _, cmd := range newRoot().Commands() {
		calls = append(calls, []string{"help", cmd.Name()})
	}
	for _, args := range calls {
		if status, stdout, _ := runWithInput(t, "", args...); status != exitDone || !strings.Contains(stdout, "Examples:") {
			t.Errorf("%v: status %d, output %q", args, status, stdout)
		}
	}
}

func TestCompletionOffersWhatFits(t *testing.T) {
	for call, want := range map[string]string{
		"completion bash":          "__start_px64",
		"__complete sim w":         ":16\n", // folders only
		"__complete bot l":         ":4\n",  // no files
		"__complete sim --rules c": "classic\n",
	} {
		if status, stdout, _ := runWithInput(t, "", strings.Fields(call)...); status != exitDone || !strings.Contains(stdout, want) {
			t.Errorf("%s: status %d, output %.200q; want %q", call, status, stdout, want)
		}
	}
}
