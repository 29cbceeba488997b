package replica

import (
	"slices"
	"strings"

	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// maxWarps stops a hostile server from filling the client's memory. Ours allows as many.
const maxWarps = 1000

// A warpList is the server's warps, in order of name. Changes return a new list, so
// one that has been given out stays as it is.
type warpList []world.Warp

func (l warpList) find(name string) (int, bool) {
	return slices.BinarySearchFunc(l, name, func(w world.Warp, name string) int { return strings.Compare(w.Name, name) })
}

func (l warpList) with(warp world.Warp) warpList {
	warp.Name = text.Clean(warp.Name)
	switch i, found := l.find(warp.Name); {
	case found:
		return slices.Concat(l[:i], warpList{warp}, l[i+1:])
	case len(l) < maxWarps:
		return slices.Concat(l[:i], warpList{warp}, l[i:])
	}
	return l
}

func (l warpList) without(name string) warpList {
	if i, found := l.find(text.Clean(name)); found {
		return slices.Concat(l[:i], l[i+1:])
	}
	return l
}
