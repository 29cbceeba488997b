package atlas

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"

	"github.com/px64/px64/input/bot/internal/op"
)

// A piece is a tag of <atlas> or <msg>, a whole <op>, or a mistake.
type piece struct {
	name string // of its first tag, with a slash if that is an end tag
	text []byte
	line int
	err  error
}

// empty reports whether the piece ends with a tag that closes itself.
func (p piece) empty() bool { return bytes.HasSuffix(p.text, []byte("/>")) }

// frames reports whether a tag is one at which reading can start afresh.
func (p piece) frames() bool {
	name := strings.TrimPrefix(p.name, "/")
	return name == "atlas" || name == "msg" || p.name == "op"
}

// A cutter cuts a stream into pieces. It never waits for bytes beyond a piece's end.
type cutter struct {
	in      *bufio.Reader
	line    int
	last    byte
	unread  *piece // a token that was read too soon
	lost    bool   // all up to the next framing tag belongs to a mistake that was reported
	western bool   // the declaration names Latin-1
}

// The names of the tokens that are not tags.
const (
	characters  = "#text"
	declaration = "#declaration"
	comment     = "#comment"
)

var errTooLong = fmt.Errorf("the op is longer than the limit of %d bytes", op.MaxBytes)

func (c *cutter) cut() (piece, error) {
	for {
		t, err := c.token()
		switch {
		case err != nil:
			return piece{}, err
		case t.name == "op":
			c.lost = false
			return c.rest(t), nil
		case t.frames():
			c.lost = t.err != nil
			return t, nil
		case c.lost || t.err == nil && (t.name == comment || len(bytes.TrimFunc(t.text, isPadding)) == 0):
			continue
		case t.name == declaration:
			if t.err = c.declare(t.text); t.err == nil {
				continue
			}
		case t.err == nil:
			t.err = fmt.Errorf("%.40q is outside any <op>", bytes.TrimSpace(t.text))
		}
		c.lost = true
		return t, nil
	}
}

// moreOps reports whether an op is among the bytes that have come and are not yet read.
func (c *cutter) moreOps() bool {
	rest, _ := c.in.Peek(c.in.Buffered()) // they are there, so it cannot fail
	return bytes.Contains(rest, []byte("<op"))
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\x1A' }

// rest reads on to the end of the op that p starts.
func (c *cutter) rest(p piece) piece {
	depth := 1
	for done := p.empty(); !done && p.err == nil; {
		t, err := c.token()
		if err != nil || t.frames() {
			if err == nil {
				c.unread = &t
			}
			p.err = errors.New("<op> has no </op>")
			break
		}
		p.text, done = append(p.text, t.text...), t.name == "/op"
		switch {
		case strings.HasPrefix(t.name, "/"):
			depth--
		case !strings.HasPrefix(t.name, "#") && !t.empty():
			depth++
		}
		switch {
		case len(p.text) > op.MaxBytes:
			p.err = errTooLong
		case depth > op.MaxDepth:
			p.err = fmt.Errorf("elements are nested deeper than the limit of %d", op.MaxDepth)
		}
	}
	c.lost = p.err != nil
	if c.western {
		p.text, _ = charmap.Windows1252.NewDecoder().Bytes(p.text) // every byte has a meaning
	}
	return p
}

var encodingName = regexp.MustCompile(`^<\?xml\s[^>]*encoding\s*=\s*["']([^"']*)`)

func (c *cutter) declare(text []byte) error {
	match := encodingName.FindSubmatch(text)
	if match == nil {
		return nil
	}
	switch name := strings.ToLower(string(match[1])); name {
	case "utf-8", "utf8", "utf-16", "utf-16le", "utf-16be", "us-ascii", "ascii":
	case "iso-8859-1", "latin1", "latin-1", "windows-1252", "cp1252":
		c.western = true
	default:
		return fmt.Errorf("the encoding %.40q is not read: use UTF-8, UTF-16 or ISO-8859-1", name)
	}
	return nil
}

// token returns a tag, a comment, a declaration or up to a line of characters.
func (c *cutter) token() (piece, error) {
	if t := c.unread; t != nil {
		c.unread = nil
		return *t, nil
	}
	t := piece{line: c.line}
	var quote byte
	for {
		b, err := c.in.ReadByte()
		if err == io.EOF && len(t.text) > 0 {
			break
		} else if err != nil {
			return t, err
		}
		if b == '<' && len(t.text) > 0 && closer(t.text) == nil {
			_ = c.in.UnreadByte() // a byte was just read
			break
		}
		if b == '\r' || b == '\n' && c.last != '\r' {
			c.line++
		}
		c.last, t.text = b, append(t.text, b)
		if len(t.text) > op.MaxBytes {
			t.err = errTooLong
			break
		}
		if end := closer(t.text); end != nil {
			if bytes.HasSuffix(t.text, end) {
				break
			}
		} else if t.text[0] != '<' {
			if b == '\n' || b == '\r' {
				break
			}
		} else if b == quote {
			quote = 0
		} else if quote == 0 && (b == '"' || b == '\'') {
			quote = b
		} else if quote == 0 && b == '>' {
			break
		}
	}
	t.name = tokenName(t.text)
	if end := closer(t.text); end != nil && t.err == nil && !bytes.HasSuffix(t.text, end) {
		t.err = fmt.Errorf("the input ends before %s", end)
	}
	return t, nil
}

var sections = [...]struct{ start, end []byte }{
	{[]byte("<!--"), []byte("-->")},
	{[]byte("<![CDATA["), []byte("]]>")},
	{[]byte("<?"), []byte("?>")},
}

// closer returns what ends a token in which "<" and ">" are plain characters, or nil.
func closer(text []byte) []byte {
	for _, s := range sections {
		if bytes.HasPrefix(text, s.start) {
			return s.end
		}
	}
	return nil
}

func tokenName(text []byte) string {
	switch {
	case text[0] != '<' || bytes.HasPrefix(text, []byte("<![")):
		return characters
	case bytes.HasPrefix(text, []byte("<?")):
		return declaration
	case bytes.HasPrefix(text, []byte("<!")): // a DOCTYPE too: no entity is ever defined
		return comment
	}
	name, isEnd := bytes.CutPrefix(text[1:], []byte("/"))
	if end := bytes.IndexAny(name, " \t\r\n/>"); end >= 0 {
		name = name[:end]
	}
	name = bytes.ToLower(name[bytes.IndexByte(name, ':')+1:]) // without a namespace
	if isEnd {
		return "/" + string(name)
	}
	return string(name)
}
