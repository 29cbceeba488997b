package msg

import "github.com/px64/px64/world"

// SetWarp tells a client of a warp that exists, or has been made or moved.
type SetWarp world.Warp

// RemoveWarp tells a client that the warp of this name is gone.
type RemoveWarp string

func (SetWarp) body()    {}
func (RemoveWarp) body() {}

// warpMessages is what the [Warps] capability adds.
var warpMessages = []extension{
	message("warp", FromServer,
		func(f *Fields, m SetWarp) { f.Text(m.Name).Point(m.At) },
		func(r *Reader) SetWarp { return SetWarp{Name: r.Text(), At: r.Point()} }),
	message("unwarp", FromServer,
		func(f *Fields, m RemoveWarp) { f.Text(string(m)) },
		func(r *Reader) RemoveWarp { return RemoveWarp(r.Text()) }),
}
