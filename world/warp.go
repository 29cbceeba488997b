package world

// A Warp is a place that a server has given a name, for its /warp command.
type Warp struct {
	Name string
	At   Point
}
