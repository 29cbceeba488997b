package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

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
