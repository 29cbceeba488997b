package store

import (
	"errors"
	"fmt"
	"slices"

	"github.com/px64/px64/world"
)

// An Area is protected land, where only operators and its members build.
type Area struct {
	// Parts is one rectangle, or several once a piece of it has been freed.
	Parts   []world.Rect
	Members []Identity
}

// NewArea returns an area of one rectangle, with no members.
func NewArea(r world.Rect) Area { return Area{Parts: []world.Rect{r}} }

func cloneAreas(areas []Area) []Area {
	areas = slices.Clone(areas)
	for i, a := range areas {
		areas[i] = Area{slices.Clone(a.Parts), slices.Clone(a.Members)}
	}
	return areas
}

// areaDocument is an area in world.toml that has members or several parts. Any other
// is only its four numbers.
type areaDocument struct {
	Parts   [][]int32  `toml:"parts" comment:"west, north, east, south"`
	Members []Identity `toml:"members,omitempty"`
}

func encodeAreas(areas []Area) (plain [][]int32, others []areaDocument) {
	for _, area := range areas {
		doc := areaDocument{Members: area.Members}
		for _, part := range area.Parts {
			doc.Parts = append(doc.Parts, append(pair(part.Min), pair(part.Max.Sub(world.Pt(1, 1)))...))
		}
		if len(doc.Parts) == 1 && len(doc.Members) == 0 {
			plain = append(plain, doc.Parts[0])
		} else {
			others = append(others, doc)
		}
	}
	return plain, others
}

func decodeAreas(plain [][]int32, others []areaDocument) (areas []Area, err error) {
	var docs []areaDocument
	for _, part := range plain {
		docs = append(docs, areaDocument{Parts: [][]int32{part}})
	}
	for _, doc := range append(docs, others...) {
		if len(doc.Parts) == 0 {
			return nil, errors.New("an entry of areas has no parts")
		}
		if slices.ContainsFunc(doc.Members, func(m Identity) bool { return m.Name == "" }) {
			return nil, fmt.Errorf("a member of the area %v has no name", doc.Parts[0])
		}
		area := Area{Members: doc.Members}
		for _, a := range doc.Parts {
			if len(a) != 4 || a[0] > a[2] || a[1] > a[3] {
				return nil, fmt.Errorf("the protected area %v must be four numbers: west, north, east, south", a)
			}
			area.Parts = append(area.Parts, world.Rect{Min: world.Pt(int(a[0]), int(a[1])), Max: world.Pt(int(a[2])+1, int(a[3])+1)})
		}
		areas = append(areas, area)
	}
	return areas, nil
}
