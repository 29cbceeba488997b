package sight_test

import (
	"fmt"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/sight"
)

func ExampleFrom() {
	pillar := world.Pt(2, 0)
	field := sight.From(world.Pt(0, 0), world.Around(world.Pt(0, 0), 5), func(p world.Point) bool { return p == pillar })
	fmt.Println(field.Sees(pillar), field.Sees(world.Pt(4, 0)), field.Sees(world.Pt(4, 3)))
	// Output: true false true
}
