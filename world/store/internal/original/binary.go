package original

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/px64/px64/internal/binread"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// readList reads a count, and calls item that often. The list must end with the file.
func readList(r *binread.Reader, item func()) error {
	count := r.I32()
	for i := 0; i < count && r.Err() == nil; i++ {
		item()
	}
	switch {
	case r.Err() != nil:
		return errors.New("it is cut short")
	case count < 0 || r.Len() > 0:
		return fmt.Errorf("its length does not fit its count of %d", count)
	}
	return nil
}

func parseWarps(data []byte) (warps []world.Warp, err error) {
	r := binread.BigEndian(data)
	err = readList(&r, func() {
		at, name := world.Pt(r.I32(), r.I32()), r.Bytes(int(r.U8()))
		if name := strings.TrimSpace(text.Clean(string(toUTF8(name)))); name != "" {
			warps = append(warps, world.Warp{Name: name, At: at})
		}
	})
	return warps, err
}

func parseProtections(data []byte) (areas []world.Rect, err error) {
	r := binread.BigEndian(data)
	if version := r.U8(); version != 1 && r.Err() == nil {
		return nil, fmt.Errorf("it starts with %d, and not with 1", version)
	}
	err = readList(&r, func() {
		x, y, width, height := r.I32(), r.I32(), r.I32(), r.I32()
		within := func(start, length int) int { return int(min(int64(length), math.MaxInt32-int64(start)+1)) }
		if width > 0 && height > 0 {
			areas = append(areas, world.Area(x, y, within(x, width), within(y, height)))
		}
	})
	return areas, err
}
