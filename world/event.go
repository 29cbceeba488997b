package world

// An Event is something that happened: [Chat], [Joined], [Left], [Placed],
// [Sound], [Hurt], [Refused], [MapChanged], [Disconnected] or [Missed]. Later releases
// may add more, so a switch over them should ignore what it does not know.
type Event interface{ event() Event }

// NormalizeEvent does for an event what [NormalizeCommand] does for a command,
// including the command in a [Refused].
func NormalizeEvent(e Event) (Event, error) {
	e, err := normalize("event", e, Event.event)
	if refused, ok := e.(Refused); ok && refused.Command != nil {
		if refused.Command, err = NormalizeCommand(refused.Command); err != nil {
			return nil, err
		}
		return refused, nil
	}
	return e, err
}

// Chat is a line from a player or from the server.
type Chat struct {
	From ID     // Self for your own lines, System for the server's
	Name string // to show before the text; empty if the line stands alone
	Text string // free of control characters
	// Tints colours parts of Text. Only classic servers send them.
	Tints []Tint
	// Relayed is set if the line passes on someone's words, as "From ann: hello" does.
	// [Chat.Speech] returns the same of any line.
	Relayed Speech
}

// A Tint sets the colour of a chat line from one byte onward.
type Tint struct {
	Offset int
	Color  uint8 // a CGA colour, 0 to 15
}

// Joined says that an object is in the world. The ones that were there first
// are reported as you arrive.
type Joined struct{ Object Object }

// Left says that an object has gone.
type Left struct{ Object Object }

// Placed says that another player built something in a chunk that you hold.
type Placed struct {
	By ID
	Place
}

// Sound is a Meloder playing, or a Plate or a Door clicking.
type Sound struct {
	At    Point
	Block Block
	Note  uint8 // a Meloder's note: quarter tones with 114 as 440 Hz, and drums from 240
	On    bool  // whether the plate went down, or the door opened
}

// Hurt says that a bullet hit your player. At no health left it respawns.
type Hurt struct{ Health uint8 }

// Refused says that the server did not take one of your commands, whose
// predicted effect has been undone.
type Refused struct {
	Command Command
	Reason  string
}

// MapChanged says that the server moved you to another map.
type MapChanged struct{}

// Disconnected says that a bot's session has ended, and why.
type Disconnected struct{ Reason string }

// Missed stands for events that were dropped because nobody read them in time.
type Missed struct{ Count int }

func (e Chat) event() Event         { return e }
func (e Joined) event() Event       { return e }
func (e Left) event() Event         { return e }
func (e Placed) event() Event       { return e }
func (e Sound) event() Event        { return e }
func (e Hurt) event() Event         { return e }
func (e Refused) event() Event      { return e }
func (e MapChanged) event() Event   { return e }
func (e Disconnected) event() Event { return e }
func (e Missed) event() Event       { return e }
