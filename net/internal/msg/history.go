package msg

import (
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world"
)

// AskBuilder asks for the [Builder] of a cell. The server may ignore it if it comes often.
type AskBuilder world.Point

// Builder says whose edit a cell shows. Name is empty if the history does not say.
type Builder struct {
	At   world.Point
	Name string
}

func (AskBuilder) body() {}
func (Builder) body()    {}

// historyMessages is what the [History] capability adds.
var historyMessages = []extension{
	message("builder?", FromClient,
		func(f *Fields, m AskBuilder) { f.Point(world.Point(m)) },
		func(r *Reader) AskBuilder { return AskBuilder(r.Point()) }),
	message("builder", FromServer,
		func(f *Fields, m Builder) { f.Point(m.At).Text(m.Name) },
		func(r *Reader) Builder { return Builder{r.Point(), text.Clean(r.Text())} }),
}
