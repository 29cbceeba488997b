package overhaulwire

// AskStatus is the byte that follows a [Greeting] in place of a login, to ask for a [Status].
// A server of the first release takes it for a bad login, and closes the connection.
const AskStatus = 's'

// MaxStatus is the size of the longest answer, in bytes.
const MaxStatus = 128 << 10

// A Status is the answer to [AskStatus]. It travels as one line of JSON.
type Status struct {
	Name    string `json:"name"`
	Version string `json:"version"`
	Players int    `json:"players"`
	// TickMs is how long the ticks of the last second took on average, in milliseconds.
	TickMs float64 `json:"tick_ms"`

	// A server that does not let everyone in leaves these out.
	Names  []string `json:"names,omitempty"`
	Worlds []string `json:"worlds,omitempty"`
}
