package app

import (
	"fmt"

	"github.com/px64/px64/world"
)

// askHistory asks the server for the edits of a cell: the one under the cursor, unless point names one.
func (a *App) askHistory(point string) error {
	if at := a.movement.target(); point == "" {
		point = fmt.Sprint(at.X, at.Y)
	}
	a.conn.Do(world.Say{Text: "/history " + point})
	return nil
}
