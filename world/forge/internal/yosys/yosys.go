// Package yosys turns Verilog into BLIF, by running the program yosys.
package yosys

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// script flattens the top module into two-input gates, and flip-flops of the kinds
// that package blif reads with their initial values.
const script = "synth -flatten -auto-top -noabc; " +
	"dfflegalize -cell $_DFF_?_ 01 -cell $_DFF_???_ r -cell $_DLATCH_?_ 01; " +
	"abc -g AND,NAND,OR,NOR,XOR,XNOR,ANDNOT,ORNOT; opt_clean -purge"

// Synthesize returns the BLIF for source, which is the decoded text of the file at path.
func Synthesize(ctx context.Context, path, source string) (string, error) {
	program, err := exec.LookPath("yosys")
	if err != nil {
		return "", fmt.Errorf("%s is Verilog, which needs yosys, and that is not installed or not on the PATH: install it, or give BLIF or expressions", path)
	}
	dir, err := os.MkdirTemp("", "px64-forge")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	in, out := filepath.Join(dir, "source.v"), filepath.Join(dir, "result.blif")
	if err := os.WriteFile(in, []byte(source), 0o600); err != nil {
		return "", err
	}
	cmd := exec.CommandContext(ctx, program, "-q", "-f", "verilog -sv", "-p", script, "-b", "blif", "-o", out, in)
	cmd.Dir = filepath.Dir(path) // where the source's includes are
	if log, err := cmd.CombinedOutput(); ctx.Err() != nil {
		return "", ctx.Err()
	} else if err != nil {
		return "", failure(path, strings.ReplaceAll(string(log), in, path), err)
	}
	result, err := os.ReadFile(out)
	return string(result), err
}

// failure picks yosys's error out of its warnings.
func failure(path, log string, exit error) error {
	for line := range strings.Lines(log) {
		if place, message, found := strings.Cut(strings.TrimSpace(line), "ERROR: "); found && place != "" {
			return errors.New(place + "yosys: " + message)
		} else if found {
			return fmt.Errorf("%s: yosys: %s", path, message)
		}
	}
	return fmt.Errorf("%s: yosys failed: %w", path, exit)
}
