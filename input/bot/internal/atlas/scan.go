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

// A fragment is a tag of <atlas> or <msg>, a whole <op>, or an error.
type fragment struct {
	name string // of its first tag, with a slash if that is an end tag
	text []byte
	line int
	err  error
}

// selfClosing reports whether the fragment ends with a tag that closes itself.
func (p fragment) selfClosing() bool { return bytes.HasSuffix(p.text, []byte("/>")) }

// isBoundary reports whether a tag is one at which reading can resume after an error.
func (p fragment) isBoundary() bool {
	name := strings.TrimPrefix(p.name, "/")
	return name == "atlas" || name == "msg" || p.name == "op"
}

// A scanner splits a stream into fragments. It never waits for bytes beyond a fragment's end.
type scanner struct {
	in       *bufio.Reader
	line     int
	last     byte
	unread   *fragment // a token that was read too soon
	skipping bool      // everything up to the next boundary tag is part of an error already reported
	latin1   bool      // the declaration names Latin-1
}

// The names of the tokens that are not tags.
const (
	characters  = "#text"
	declaration = "#declaration"
	comment     = "#comment"
)

var errTooLong = fmt.Errorf("the op is longer than the limit of %d bytes", op.MaxBytes)

func (s *scanner) next() (fragment, error) {
	for {
		t, err := s.token()
		switch {
		case err != nil:
			return fragment{}, err
		case t.name == "op":
			s.skipping = false
			return s.readRestOfOp(t), nil
		case t.isBoundary():
			s.skipping = t.err != nil
			return t, nil
		case s.skipping || t.err == nil && (t.name == comment || len(bytes.TrimFunc(t.text, isPadding)) == 0):
			continue
		case t.name == declaration:
			if t.err = s.declare(t.text); t.err == nil {
				continue
			}
		case t.err == nil:
			t.err = fmt.Errorf("%.40q is outside any <op>", bytes.TrimSpace(t.text))
		}
		s.skipping = true
		return t, nil
	}
}

// moreOps reports whether an op is among the bytes that have come and are not yet read.
func (s *scanner) moreOps() bool {
	rest, _ := s.in.Peek(s.in.Buffered()) // they are there, so it cannot fail
	return bytes.Contains(rest, []byte("<op"))
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\x1A' }

// readRestOfOp reads on to the end of the op that p starts.
func (s *scanner) readRestOfOp(p fragment) fragment {
	depth := 1
	for done := p.selfClosing(); !done && p.err == nil; {
		t, err := s.token()
		if err != nil || t.isBoundary() {
			if err == nil {
				s.unread = &t
			}
			p.err = errors.New("<op> has no </op>")
			break
		}
		p.text, done = append(p.text, t.text...), t.name == "/op"
		switch {
		case strings.HasPrefix(t.name, "/"):
			depth--
		case !strings.HasPrefix(t.name, "#") && !t.selfClosing():
			depth++
		}
		switch {
		case len(p.text) > op.MaxBytes:
			p.err = errTooLong
		case depth > op.MaxDepth:
			p.err = fmt.Errorf("elements are nested deeper than the limit of %d", op.MaxDepth)
		}
	}
	s.skipping = p.err != nil
	if s.latin1 {
		p.text, _ = charmap.Windows1252.NewDecoder().Bytes(p.text) // every byte has a meaning
	}
	return p
}

var encodingName = regexp.MustCompile(`^<\?xml\s[^>]*encoding\s*=\s*["']([^"']*)`)

func (s *scanner) declare(text []byte) error {
	match := encodingName.FindSubmatch(text)
	if match == nil {
		return nil
	}
	switch name := strings.ToLower(string(match[1])); name {
	case "utf-8", "utf8", "utf-16", "utf-16le", "utf-16be", "us-ascii", "ascii":
	case "iso-8859-1", "latin1", "latin-1", "windows-1252", "cp1252":
		s.latin1 = true
	default:
		return fmt.Errorf("the encoding %.40q is not read: use UTF-8, UTF-16 or ISO-8859-1", name)
	}
	return nil
}

// token returns a tag, a comment, a declaration or up to a line of characters.
func (s *scanner) token() (fragment, error) {
	if t := s.unread; t != nil {
		s.unread = nil
		return *t, nil
	}
	t := fragment{line: s.line}
	var quote byte
	for {
		b, err := s.in.ReadByte()
		if err == io.EOF && len(t.text) > 0 {
			break
		} else if err != nil {
			return t, err
		}
		if b == '<' && len(t.text) > 0 && sectionEnd(t.text) == nil {
			_ = s.in.UnreadByte() // a byte was just read
			break
		}
		if b == '\r' || b == '\n' && s.last != '\r' {
			s.line++
		}
		s.last, t.text = b, append(t.text, b)
		if len(t.text) > op.MaxBytes {
			t.err = errTooLong
			break
		}
		if end := sectionEnd(t.text); end != nil {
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
	if end := sectionEnd(t.text); end != nil && t.err == nil && !bytes.HasSuffix(t.text, end) {
		t.err = fmt.Errorf("the input ends before %s", end)
	}
	return t, nil
}

var sections = [...]struct{ start, end []byte }{
	{[]byte("<!--"), []byte("-->")},
	{[]byte("<![CDATA["), []byte("]]>")},
	{[]byte("<?"), []byte("?>")},
}

// sectionEnd returns what ends a token in which "<" and ">" are plain characters, or nil.
func sectionEnd(text []byte) []byte {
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
