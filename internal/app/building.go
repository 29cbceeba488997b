package app

import (
	"fmt"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/input/tools"
	"github.com/px64/px64/internal/tui"
	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// batchSize is how many placements of a large edit are sent at a time. Holding the
// rest back lets the edit be cancelled, and lets the player walk meanwhile.
const batchSize = 120

// building uses the toolbox at the cursor, and tells the player the results.
type building struct {
	*tools.Toolbox
	ui       *tui.UI
	conn     *connection
	movement *movement
}

func (b *building) selection() world.Rect { return b.Selection(b.movement.target()) }

// typing reports whether keys write into the world.
func (b *building) typing() bool { return b.Tool() == tools.Text && !b.ui.World.ShowMap }

// use is a click at the cursor.
func (b *building) use() error {
	if b.movement.clickToWalk || b.ui.World.ShowMap {
		b.movement.walkToCursor()
		return nil
	}
	defer b.Builder.EndStroke()
	return b.Press(b.movement.target())
}

// toggleTool selects a tool, or the pencil if that tool is selected already.
func (b *building) toggleTool(tool tools.Tool) {
	b.prepareForTool()
	if b.Tool() == tool {
		tool = tools.Pencil
	}
	b.SetTool(tool)
}

func (b *building) toggleClickToWalk() {
	b.SetTool(tools.Pencil)
	b.movement.clickToWalk = !b.movement.clickToWalk
}

func (b *building) beginPaste() error {
	b.prepareForTool()
	return b.BeginPaste()
}

// followCursor lets the pen draw where the cursor has gone.
func (b *building) followCursor() { b.ui.Messages.Error(b.MoveCursor(b.movement.target())) }

func (b *building) flipSwitch(at world.Point) error {
	read, err := b.FlipSwitch(at)
	if err == nil && !read {
		b.ui.Messages.Notify("Only a P-NAND reads a switch: put one beside it, pointing away.")
	}
	return err
}

// prepareForTool leaves the states in which no tool works, and clears the notice,
// which would seem to be about the new tool.
func (b *building) prepareForTool() {
	b.movement.clickToWalk, b.ui.World.ShowMap = false, false
	b.ui.Messages.ClearNotice()
}

// reportCopy says what is on the clipboard after a copy or a cut, unless that failed with err.
func (b *building) reportCopy(err error) error {
	if err == nil {
		size := b.Clipboard.Bounds().Size()
		b.ui.Messages.Notify("Copied %dx%d. Press %s to paste.", size.X, size.Y, b.ui.Keys.Key(keymap.Paste))
	}
	return err
}

// sendBatch sends more of an edit once the last batch has gone, and says how the edit ended.
func (b *building) sendBatch() {
	if !b.Builder.Busy() || b.conn.ended || b.conn.Status().Queued > 0 {
		return
	}
	if b.Builder.Continue(batchSize); b.Builder.Busy() {
		return
	}
	switch p, messages := b.Builder.Progress(), &b.ui.Messages; {
	case p.Refused > 0:
		messages.Error(fmt.Errorf("left out %s that this world does not allow", count(p.Refused, "block")))
	case p.Kept > 0:
		messages.Notify("Left alone %s that someone else has changed.", count(p.Kept, "cell"))
	case p.Task == edit.Undoing:
		messages.Notify("Undone.")
	case p.Task == edit.Redoing:
		messages.Notify("Redone.")
	}
}

// count returns a number of things in words, such as "1 cell" or "2 cells".
func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
