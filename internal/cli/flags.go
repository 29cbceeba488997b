package cli

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/px64/px64/world"
)

// A rulesFlag is --rules. Its value is nil until the flag is given.
type rulesFlag struct{ value *world.Rules }

func (f *rulesFlag) addTo(cmd *cobra.Command) {
	cmd.Flags().Var(f, "rules", "block rules: overhaul or classic (default: the world's own)")
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("rules",
		cobra.FixedCompletions([]string{"overhaul", "classic"}, cobra.ShellCompDirectiveNoFileComp))
}

func (f *rulesFlag) Set(s string) error {
	rules, err := world.ParseRules(s)
	f.value = &rules
	return err
}

func (f *rulesFlag) Type() string { return "RULES" }

func (f *rulesFlag) String() string {
	if f.value == nil {
		return ""
	}
	return f.value.String()
}

// checkListen checks the form of --listen, so that a slip is caught before a world is made.
func checkListen(address string) error {
	_, port, errSplit := net.SplitHostPort(address)
	_, errPort := strconv.ParseUint(port, 10, 16)
	if errSplit != nil || errPort != nil {
		return fmt.Errorf("--listen %q is not HOST:PORT with a port up to 65535: use 127.0.0.1:20064 for this machine alone, or :20064 for every network", address)
	}
	return nil
}

// explainNumber replaces strconv's words in the error for a numeric flag.
func explainNumber(_ *cobra.Command, err error) error {
	invalid, isValue := errors.AsType[*pflag.InvalidValueError](err)
	number, isNumber := errors.AsType[*strconv.NumError](err)
	if !isValue || !isNumber || invalid.GetFlag().Value.Type() == "bool" {
		return err
	}
	flaw := "not a whole number"
	if number.Err == strconv.ErrRange {
		flaw = "out of range"
	}
	return fmt.Errorf("--%s %q is %s", invalid.GetFlag().Name, invalid.GetValue(), flaw)
}

// A pointFlag is a flag of the form X,Y. Its value is nil until the flag is given.
type pointFlag struct{ value *world.Point }

func (f *pointFlag) Set(s string) error {
	left, right, _ := strings.Cut(s, ",")
	x, errX := strconv.ParseInt(strings.TrimSpace(left), 10, 32)
	y, errY := strconv.ParseInt(strings.TrimSpace(right), 10, 32)
	if errX != nil || errY != nil {
		return fmt.Errorf("%q is not two 32-bit whole numbers, such as -4,1", s)
	}
	f.value = new(world.Pt(int(x), int(y)))
	return nil
}

func (f *pointFlag) Type() string { return "X,Y" }

func (f *pointFlag) String() string {
	if f.value == nil {
		return ""
	}
	return fmt.Sprintf("%d,%d", f.value.X, f.value.Y)
}
