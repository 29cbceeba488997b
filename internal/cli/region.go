package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/px64/px64/world"
)

// A regionFlag is a flag of the form X,Y,W,H. It is empty until the flag is given.
type regionFlag struct{ area world.Rect }

// around returns the region, or if none was given a screenful with its middle at p.
func (f *regionFlag) around(p world.Point) world.Rect {
	if f.area.Empty() {
		return world.Area(p.X-32, p.Y-24, 64, 48)
	}
	return f.area
}

func (f *regionFlag) Set(s string) error {
	var n [4]int
	fields := strings.Split(s, ",")
	ok := len(fields) == len(n)
	for i := 0; ok && i < len(n); i++ {
		value, err := strconv.ParseInt(strings.TrimSpace(fields[i]), 10, 32)
		n[i], ok = int(value), err == nil
	}
	if f.area = world.Area(n[0], n[1], n[2], n[3]); !ok || f.area.Empty() {
		return errors.New("give four whole numbers, the last two above 0, such as -20,-10,40,20")
	}
	return nil
}

func (f *regionFlag) Type() string { return "X,Y,W,H" }

func (f *regionFlag) String() string {
	if f.area.Empty() {
		return ""
	}
	return fmt.Sprintf("%d,%d,%d,%d", f.area.Min.X, f.area.Min.Y, f.area.Size().X, f.area.Size().Y)
}
