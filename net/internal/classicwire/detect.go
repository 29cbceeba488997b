package classicwire

// A Verdict says whether a server is a classic one.
type Verdict uint8

// The verdicts of [Recognize].
const (
	Undecided Verdict = iota
	Yes
	No
)

// Recognize identifies a classic server from its whole reply to a ping so far. It
// answers with a pong, perhaps after broadcasts, or with a kick if it is full.
func Recognize(reply []byte) Verdict {
	d := decoder{fromServer, reply}
	for first := true; ; first = false {
		p, err := d.next()
		switch p.(type) {
		case *pong:
			return Yes
		case *kick:
			if first {
				return Yes
			}
			return No
		case nil:
			if err != nil {
				return No
			}
			return Undecided
		}
	}
}

// IsFirstClientByte reports whether a connection that starts with a byte is a classic
// client's. The original may ask for a chunk before it logs in.
func IsFirstClientByte(first byte) bool {
	return first == new(login).id() || first == new(wantChunk).id()
}
