package world

// A Machine is a set of chunks whose blocks act on each other across the borders. A
// server runs, stops and saves it as one.
type Machine struct {
	// Extent is a box round its chunks, in cells, and Chunks is how many it has. While it
	// is not running, they cover only the part that the server has loaded.
	Extent Rect
	Chunks int
	// Running says that its blocks step.
	Running bool
	// Kept says that an operator keeps it running with nobody near.
	Kept bool
	// Paused is why it cannot run although someone is near, or "".
	Paused string
}
