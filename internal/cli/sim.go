package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sim"
	"github.com/px64/px64/world/store"
)

type simOptions struct {
	ticks int
	rules rulesFlag
	out   string
	wav   soundtrack
}

func newSim() *cobra.Command {
	var o simOptions
	cmd := &cobra.Command{
		Use:   "sim DIR --ticks N",
		Short: "Run a world's circuits with no player, as fast as they go",
		Long: "Steps every chunk of the world in DIR, with empty floor all round it, and prints the speed.\n" +
			"DIR is never changed: --out saves the result. Each tick is one step of the blocks, under either rules.",
		Example: "  px64 sim myworld --ticks 1000\n  px64 sim myworld --ticks 80 --rules classic --out after",
		Args:    oneArg("the world's folder"),
		RunE:    func(cmd *cobra.Command, args []string) error { return o.run(cmd, args[0]) },

		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	}
	cmd.Flags().IntVar(&o.ticks, "ticks", 0, "take `N` steps")
	cmd.Flags().StringVar(&o.out, "out", "", "save the result as a world in `DIR`")
	o.rules.addTo(cmd)
	o.wav.addTo(cmd)
	// These fail only for a flag that does not exist.
	_, _ = cmd.MarkFlagRequired("ticks"), cmd.MarkFlagDirname("out")
	return cmd
}

func (o *simOptions) run(cmd *cobra.Command, dir string) error {
	if o.ticks < 0 {
		return usageError{fmt.Errorf("--ticks must be 0 or more, and is %d", o.ticks)}
	}
	if o.out != "" && (within(o.out, dir) || within(filepath.Join(o.out, "map"), dir)) {
		return usageError{fmt.Errorf("--out %s would write to %s, which sim never changes: name another folder", o.out, dir)}
	}
	folder, err := store.Read(dir)
	if err != nil {
		return err
	}
	chunks, err := folder.Chunks()
	if err != nil {
		return err
	}
	settings := folder.Settings
	if o.rules.value != nil {
		settings.Rules = *o.rules.value
	}

	if err := o.wav.begin(dir, settings, o.ticks); err != nil {
		return err
	}

	w, err := sim.FromChunks(settings.Rules, chunks)
	if err != nil {
		return err
	}
	var areas [][]world.Rect
	for _, area := range settings.Protected {
		areas = append(areas, area.Parts)
	}
	w.Protect(areas...)
	took, err := o.step(cmd.Context(), w)
	if err != nil {
		return err
	}
	if err := o.wav.save(cmd.Context()); err != nil {
		return err
	}
	if o.out != "" {
		if err := o.save(settings, chunksToSave(w)); err != nil {
			return err
		}
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s of %s under the %s rules in %v: %.0f ticks/s\n",
		count(o.ticks, "tick"), count(len(chunks), "chunk"), settings.Rules,
		took.Round(time.Microsecond), float64(o.ticks)/max(took, time.Nanosecond).Seconds())
	return nil
}

// ticksAtOnce is enough for [sim.World.FastForward] to gain, and few enough for an interrupt to be prompt.
const ticksAtOnce = 64

// step runs the ticks, and returns the time that they took.
func (o *simOptions) step(ctx context.Context, w *sim.World) (time.Duration, error) {
	start := time.Now()
	for tick := 0; tick < o.ticks; {
		if ctx.Err() != nil {
			return 0, fmt.Errorf("interrupted after %d of %d ticks; nothing was saved", tick, o.ticks)
		}
		if o.wav.score != nil {
			o.wav.add(tick, w.Step(1))
			tick++
		} else {
			n := min(ticksAtOnce, o.ticks-tick)
			w.FastForward(n)
			tick += n
		}
	}
	return time.Since(start), nil
}

// chunksToSave returns w's chunks. After an odd number of steps, those to which that can matter say so.
func chunksToSave(w *sim.World) map[world.ChunkPos]*world.Chunk {
	chunks := world.Freeze(w).Land
	if w.Rules() != world.Overhaul || w.Tick()%2 == 0 {
		return chunks
	}
	for pos, chunk := range chunks {
		for _, cell := range chunk.Cells() {
			if cell.Block == world.Plate || cell.Block == world.Pensor || cell.Block == world.Pumulty {
				chunks[pos] = chunk.Clone()
				chunks[pos].Resume.EvenStep = !chunk.Resume.EvenStep
				break
			}
		}
	}
	return chunks
}

// save writes the result to --out. It replaces an earlier result, but a folder
// with chunks that this one lacks is some other world, and would become a mixture.
func (o *simOptions) save(settings store.Settings, chunks map[world.ChunkPos]*world.Chunk) error {
	if old, err := store.Read(o.out); err == nil { // Write reports a folder that cannot be read
		list, err := old.List()
		if err != nil {
			return err
		}
		for _, pos := range list {
			if chunks[pos] == nil {
				return fmt.Errorf("nothing was saved: %s holds another world, with a %v that this one lacks: remove it, or name another folder", o.out, pos)
			}
		}
	}
	return store.Write(o.out, settings, chunks)
}

// within reports whether path, which need not exist, is dir or lies inside it.
func within(path, dir string) bool {
	target, errDir := os.Stat(dir)
	path, errPath := filepath.Abs(path)
	if errors.Join(errDir, errPath) != nil {
		return false
	}
	for below := ""; path != below; below, path = path, filepath.Dir(path) {
		if real, err := filepath.EvalSymlinks(path); err == nil {
			path = real
		}
		if info, err := os.Stat(path); err == nil && os.SameFile(info, target) {
			return true
		}
	}
	return false
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
