package tui

import (
	"fmt"

	"github.com/px64/px64/input/keymap"
	"github.com/px64/px64/render/ui"
)

// A Handler carries out an action.
type Handler struct {
	Do func()
	// Unavailable, if set, says why this UI cannot do it. The action is then left
	// out of the help and the menus, and its key shows this error.
	Unavailable error
}

// SharedHandlers returns the actions that work alike in every mode.
func (u *UI) SharedHandlers() map[keymap.Action]Handler {
	s, viewport := u.Settings, &u.World.Viewport
	return map[keymap.Action]Handler{
		keymap.Map:          {Do: u.World.toggleMap},
		keymap.FunctionView: {Do: func() { viewport.ByFunction = !viewport.ByFunction }},
		keymap.CellWidth:    {Do: u.graphics.toggleCellWidth},
		keymap.Graphics:     {Do: u.graphics.toggle},
		keymap.ZoomIn:       {Do: func() { u.graphics.zoom(+1) }},
		keymap.ZoomOut:      {Do: func() { u.graphics.zoom(-1) }},
		keymap.Mute:         {Do: func() { s.setSound(!s.Sound, s.Volume) }, Unavailable: s.needSpeaker()},
		keymap.Quieter:      {Do: func() { s.setSound(true, s.Volume-10) }, Unavailable: s.needSpeaker()},
		keymap.Louder:       {Do: func() { s.setSound(true, s.Volume+10) }, Unavailable: s.needSpeaker()},
		keymap.Redraw:       {Do: func() { u.terminal.Repaint() }},
	}
}

// Do runs a handler, or says why it is unavailable. The zero Handler does nothing.
func (u *UI) Do(h Handler) {
	if u.Messages.Error(h.Unavailable); h.Unavailable == nil && h.Do != nil {
		h.Do()
	}
}

// HelpRow returns a row of a help page.
func HelpRow(keys, help string) ui.Line {
	return ui.Line{}.Add(fmt.Sprintf("%-12s ", keys), ui.Accent).Add(help, ui.Plain)
}
