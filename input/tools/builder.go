package tools

import (
	"errors"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/edit"
)

// A Game is where the tools build. The view that Read passes must already show the
// commands that Do has been given.
type Game interface {
	Read(func(world.View))
	Do(world.Command)
}

// A Builder sends a toolbox's placements to its game, and can undo them. It has at
// most one job, which is an edit that [Builder.Continue] sends in batches.
type Builder struct {
	game   Game
	editor edit.Editor
	sent   int // how many placements it has sent
}

// Start starts a job that builds a plan, as one stroke.
func (b *Builder) Start(plan []world.Place) error { return b.editor.Start(plan) }

// Undo starts a job that undoes the last stroke.
func (b *Builder) Undo() error {
	if !b.editor.Undo() {
		return errors.New("there is nothing to undo")
	}
	return nil
}

// Redo starts a job that repeats the last undone stroke.
func (b *Builder) Redo() error {
	if !b.editor.Redo() {
		return errors.New("there is nothing to redo")
	}
	return nil
}

// Busy reports whether a job has placements left to send.
func (b *Builder) Busy() bool { return b.editor.Busy() }

// Progress describes the current job, or else the last one.
func (b *Builder) Progress() edit.Progress { return b.editor.Progress() }

// Continue sends up to limit more placements of the job.
func (b *Builder) Continue(limit int) {
	b.send(func(v world.View) []world.Place { return b.editor.Next(v, limit) })
}

// Erase clears a line of cells, as part of the current stroke.
func (b *Builder) Erase(from, to world.Point) {
	b.draw(func(world.View) []world.Place { return edit.Brush{}.Paint(edit.Line(from, to)) })
}

// EndStroke makes what has been drawn or erased freehand one step to undo.
func (b *Builder) EndStroke() { b.editor.EndStroke() }

// draw adds placements to the current stroke and sends them, unless a job is running.
func (b *Builder) draw(plan func(world.View) []world.Place) {
	if !b.Busy() {
		b.send(func(v world.View) []world.Place { return b.editor.Draw(v, plan(v)...) })
	}
}

// send calls plan with the game's view, and sends the placements that it returns.
func (b *Builder) send(plan func(world.View) []world.Place) {
	var places []world.Place
	b.game.Read(func(v world.View) { places = plan(v) })
	b.sent += len(places)
	for _, place := range places {
		b.game.Do(place)
	}
}
