package cli

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/net/client"
	"github.com/px64/px64/render/term"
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

// A graphicsFlag is --graphics. Its value is nil until the flag is given.
type graphicsFlag struct{ value *term.Graphics }

func (f *graphicsFlag) addTo(cmd *cobra.Command) {
	cmd.Flags().Var(f, "graphics", "draw the world as auto, kitty, sixel or text (default: the one in your settings, at first auto)")
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("graphics",
		cobra.FixedCompletions([]string{"auto", "kitty", "sixel", "text"}, cobra.ShellCompDirectiveNoFileComp))
}

// apply returns settings with the flag's value, if it was given.
func (f *graphicsFlag) apply(settings config.Settings) config.Settings {
	if f.value != nil {
		settings.Graphics = *f.value
	}
	return settings
}

func (f *graphicsFlag) Set(s string) error {
	graphics, err := term.ParseGraphics(s)
	f.value = &graphics
	return err
}

func (f *graphicsFlag) Type() string { return "MODE" }

func (f *graphicsFlag) String() string {
	if f.value == nil {
		return ""
	}
	return f.value.String()
}

// checkListen checks the form of --listen, so that a typing error is caught before a world is made.
func checkListen(address string) error { return checkHostPort("--listen", address, client.DefaultPort) }

func checkHostPort(flag, address string, usualPort int) error {
	_, port, errSplit := net.SplitHostPort(address)
	_, errPort := strconv.ParseUint(port, 10, 16)
	if errSplit != nil || errPort != nil {
		return fmt.Errorf("%s %q is not HOST:PORT with a port up to 65535: use 127.0.0.1:%d for this machine alone, or :%[3]d for every network", flag, address, usualPort)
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
	problem := "not a whole number"
	if number.Err == strconv.ErrRange {
		problem = "out of range"
	}
	return fmt.Errorf("--%s %q is %s", invalid.GetFlag().Name, invalid.GetValue(), problem)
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

// A regionFlag is a flag of the form X,Y,W,H. It is empty until the flag is given.
type regionFlag struct{ area world.Rect }

// around returns the region, or if none was given 64 by 48 cells centred on p.
func (f *regionFlag) around(p world.Point) world.Rect {
	if f.area.Empty() {
		return world.Area(p.X-32, p.Y-24, 64, 48)
	}
	return f.area
}

func (f *regionFlag) Set(s string) error {
	var n [4]int
	fields := strings.Split(s, ",")
	ok := len(fields) == len(n)
	for i := 0; ok && i < len(n); i++ {
		value, err := strconv.ParseInt(strings.TrimSpace(fields[i]), 10, 32)
		n[i], ok = int(value), err == nil
	}
	if f.area = world.Area(n[0], n[1], n[2], n[3]); !ok || f.area.Empty() {
		return errors.New("give four whole numbers, the last two above 0, such as -20,-10,40,20")
	}
	return nil
}

func (f *regionFlag) Type() string { return "X,Y,W,H" }

func (f *regionFlag) String() string {
	if f.area.Empty() {
		return ""
	}
	return fmt.Sprintf("%d,%d,%d,%d", f.area.Min.X, f.area.Min.Y, f.area.Size().X, f.area.Size().Y)
}

// A ticksFlag is a flag of the form N or FIRST-LAST.
type ticksFlag struct {
	given, ranged bool
	first, last   world.Tick
}

// within returns the ticks to draw of a recording that ends at a tick.
func (f *ticksFlag) within(end world.Tick, animated bool) (first, last world.Tick, err error) {
	switch {
	case !f.given && animated:
		return 0, end, nil
	case !f.given:
		return end, end, nil
	case f.last > end:
		return 0, 0, fmt.Errorf("it has the ticks 0 to %d, and no tick %d", end, f.last)
	}
	return f.first, f.last, nil
}

func (f *ticksFlag) Set(s string) error {
	left, right, ranged := strings.Cut(s, "-")
	if !ranged {
		right = left
	}
	first, errFirst := strconv.ParseUint(strings.TrimSpace(left), 10, 32)
	last, errLast := strconv.ParseUint(strings.TrimSpace(right), 10, 32)
	if errFirst != nil || errLast != nil || first > last {
		return errors.New("give a tick, such as 90, or a first and a last, such as 90-300")
	}
	*f = ticksFlag{true, ranged, world.Tick(first), world.Tick(last)}
	return nil
}

func (f *ticksFlag) Type() string { return "N|A-B" }

func (f *ticksFlag) String() string {
	switch {
	case f.ranged:
		return fmt.Sprintf("%d-%d", f.first, f.last)
	case f.given:
		return fmt.Sprint(f.first)
	}
	return ""
}
