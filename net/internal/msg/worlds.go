package msg

// The messages of the [Worlds] capability, which a server sends.
type (
	// Entered names the world that the client's player is in. After a move it follows the
	// patches that replace the last world's objects and settings.
	Entered string
	// ListWorld adds a name to the server's list of worlds, or takes it off.
	ListWorld struct {
		Name   string
		Listed bool
	}
)

func (Entered) body()   {}
func (ListWorld) body() {}

var worldMessages = []extension{
	message("entered", FromServer,
		func(f *Fields, m Entered) { f.Text(string(m)) },
		func(r *Reader) Entered { return Entered(r.Text()) }),
	message("world", FromServer,
		func(f *Fields, m ListWorld) { f.Text(m.Name).Bool(m.Listed) },
		func(r *Reader) ListWorld { return ListWorld{r.Text(), r.U8() != 0} }),
}
