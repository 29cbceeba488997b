// Package control keeps the state that turns keys and the mouse into walking and
// building. A [Walker] takes the steps of a held key or of a route. A [Cursor] is
// the cell that the tools act on. A [Mouse] uses the tools as its buttons go down,
// drag and come up.
//
// None of them reads a clock or starts a goroutine. A game loop passes in the
// time, and sleeps until [Walker.Due] or the next event.
package control
