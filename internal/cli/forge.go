package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/localterm"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/forge"
	"github.com/px64/px64/world/store"
)

// watchableCycle is the most ticks that --play lets an oscillator's cycle take.
const watchableCycle = 2 * world.TicksPerSecond

type forgeOptions struct {
	forge.Options
	out        string
	json, play bool
	rules      rulesFlag
}

func newForge() *cobra.Command {
	var o forgeOptions
	cmd := &cobra.Command{
		Use:   "forge FILE|EXPR --out PART.6cf|DIR",
		Short: "Turn logic into blocks",
		Long: "Builds expressions, BLIF or Verilog (which needs yosys) out of P-NANDs, and checks the result in the\n" +
			"simulator under both sets of rules. An input is a Plate, which a Wall in its place turns on.\n" +
			"An output is a Wirium, which is charged while it is on.",
		Example: `  px64 forge "s = a ^ b; c = a & b" --out adder.6cf
  px64 forge alu.blif --out alu --json
  px64 forge "n[7:0] <= n + 1" --oscillator clk --display n --play`,
		Args: oneArg("a file or expressions in quotes"),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&o.out, "out", "", "write a blueprint if `PATH` ends in .6cf, and else a new world folder")
	cmd.Flags().BoolVar(&o.json, "json", false, "print the pins, the settling steps and the size as JSON")
	cmd.Flags().BoolVar(&o.play, "play", false, "open the new world, which is temporary if there is no --out")
	cmd.Flags().StringVar(&o.Oscillator, "oscillator", "", "let the part drive its clock, the input `NAME`, by itself")
	cmd.Flags().StringVar(&o.Display, "display", "", "show the bus of outputs `NAME` in decimal digits")
	o.rules.addTo(cmd)
	return cmd
}

func (o *forgeOptions) wantsBlueprint() bool { return strings.EqualFold(filepath.Ext(o.out), ".6cf") }

// check refuses what can be refused before the slow work.
func (o *forgeOptions) check() error {
	switch {
	case o.out == "" && !o.play:
		return usageError{errors.New("say where the part goes: --out PART.6cf, --out DIR or --play")}
	case o.wantsBlueprint() && (o.play || o.rules.value != nil):
		return usageError{errors.New("--play and --rules are for a world, and this --out names a blueprint")}
	case o.out != "" && !o.wantsBlueprint():
		if entries, err := os.ReadDir(o.out); len(entries) > 0 {
			return fmt.Errorf("%s is not empty, and forge makes only new worlds: remove it, or name another folder", o.out)
		} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%s cannot be a new world folder: %w", o.out, err)
		}
	}
	if o.play {
		return localterm.Check()
	}
	return nil
}

func (o *forgeOptions) run(cmd *cobra.Command, source string) error {
	if err := o.check(); err != nil {
		return err
	}
	if o.play {
		fmt.Fprintln(cmd.ErrOrStderr(), "Forging...")
	}
	part, err := o.build(cmd.Context(), source)
	if cmd.Context().Err() != nil {
		return errors.New("interrupted; nothing was written")
	} else if err != nil {
		return err
	}
	if o.out == "" {
		if o.out, err = os.MkdirTemp("", "px64-forge"); err != nil {
			return err
		}
		defer os.RemoveAll(o.out)
	}
	if err := o.save(part); err != nil {
		return err
	}
	if err := o.report(cmd.OutOrStdout(), part); err != nil || !o.play {
		return err
	}
	play := playOptions{dir: o.out, shareOn: defaultShareAddress}
	for part.Period>>play.doublings > watchableCycle {
		play.doublings++
	}
	return play.run(cmd, nil)
}

func (o *forgeOptions) build(ctx context.Context, source string) (part *forge.Part, err error) {
	var logic *forge.Logic
	if namesFile(source) {
		logic, err = forge.ReadFile(ctx, source)
	} else {
		logic, err = forge.ParseExpressions("expression", source)
	}
	if err != nil {
		return nil, err
	}
	return forge.Build(ctx, logic, o.Options)
}

// namesFile reports whether the argument is a file, or looks like one that is missing:
// a single word, or something with a dot or a slash, which expressions have only in comments.
func namesFile(argument string) bool {
	_, err := os.Stat(argument)
	isWord := argument != "" && !strings.ContainsAny(argument, "=&|^~!+*<>?{( ")
	return err == nil || isWord || strings.ContainsAny(argument, `./\`) && !strings.ContainsAny(argument, "=&|^")
}

func (o *forgeOptions) save(part *forge.Part) error {
	if o.wantsBlueprint() {
		return atomicfile.Stream(o.out, func(w io.Writer) error { return world.WriteBlueprint(w, part.Blueprint) })
	}
	settings := store.Settings{Spawn: part.Entrance}
	if o.rules.value != nil {
		settings.Rules = *o.rules.value
	}
	return store.Write(o.out, settings, part.Chunks())
}

func (o *forgeOptions) report(w io.Writer, part *forge.Part) error {
	if !o.json {
		_, err := fmt.Fprintf(w, "%v. Checked in %s under each set of rules.\n", part, count(part.Cases, "case"))
		return err
	}
	places := func(pins []forge.Pin) map[string][2]int {
		byName := map[string][2]int{}
		for _, pin := range pins {
			byName[pin.Name] = [2]int{pin.At.X, pin.At.Y}
		}
		return byName
	}
	size := part.Blueprint.Bounds().Size()
	return json.NewEncoder(w).Encode(struct {
		Inputs  map[string][2]int `json:"inputs"`
		Outputs map[string][2]int `json:"outputs"`
		Settle  int               `json:"settle"`
		Width   int               `json:"width"`
		Height  int               `json:"height"`
		Period  int               `json:"period,omitempty"`
	}{places(part.Inputs), places(part.Outputs), part.Settle, size.X, size.Y, part.Period})
}
