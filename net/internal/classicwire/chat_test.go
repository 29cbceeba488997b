package classicwire

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/px64/px64/world"
)

func TestPiecesAreRejoinedWhereSafe(t *testing.T) {
	full := func(start string) string { return start + strings.Repeat("x", pieceSize-len(start)) }
	bob := full("<bob> ")
	for name, c := range map[string]struct {
		packets []packet
		want    int
	}{
		"three pieces":            {[]packet{&chat{1, bob}, &chat{1, full("")}, &chat{1, "end"}}, 1},
		"a piece like a new line": {[]packet{&chat{1, bob}, &chat{1, "<ann> I give up"}}, 1},
		"an emote":                {[]packet{&chat{1, full("&5* bob ")}, &chat{1, "&5end"}}, 1},
		"a full line, alone":      {[]packet{&chat{1, bob}}, 1},
		"a short line":            {[]packet{&chat{1, "<bob> hi"}, &chat{1, "more"}}, 2},
		"the next line":           {[]packet{&chat{1, bob}, &chat{1, "<bob> again"}}, 2},
		"another player":          {[]packet{&chat{1, bob}, &chat{2, "more"}}, 2},
		"a packet between":        {[]packet{&chat{1, bob}, &ping{}, &chat{1, "more"}}, 2},
		"the server's own next":   {[]packet{&chat{1, full("&aMap ")}, &chat{1, "&ebob loaded"}}, 2},
	} {
		b := newRig(t)
		b.server.send(c.packets...)
		b.run(time.Second)
		if lines := eventsOf[world.Chat](b.TakeEvents()); len(lines) != c.want {
			t.Errorf("%s: got %+v, want %d lines", name, lines, c.want)
		}
	}
}

func TestChatIsText(t *testing.T) {
	for piece, want := range map[chat]world.Chat{
		{1, "<bob> \x1b[2Jhi\a"}:    {From: 1, Name: "bob", Text: "[2Jhi"},
		{1, "<bob> caf\xc3"}:        {From: 1, Name: "bob", Text: "caf"},
		{1, "<bob> &Ca&c&4b &0 &f"}: {From: 1, Name: "bob", Text: "ab &0 &f", Tints: []world.Tint{{Color: 12}, {Offset: 1, Color: 4}}},
		{1, "<ann> not from ann"}:   {From: world.System, Text: "<ann> not from ann"},
		{7, "<cy> on another map"}:  {From: 7, Name: "cy", Text: "on another map"},
	} {
		b := newRig(t)
		b.server.send(&piece)
		b.read()
		if got := b.TakeEvents(); !reflect.DeepEqual(got, []world.Event{want}) {
			t.Errorf("%q gives %+v, want %+v", piece.text, got, want)
		}
	}
}

// mangle is what the original makes of a line: pieces of 40 characters, each cut
// to as many bytes as it has characters.
func mangle(line string) (arrived string) {
	for piece := range slices.Chunk(utf16.Encode([]rune(line)), pieceSize) {
		arrived += string(utf16.Decode(piece))[:len(piece)]
	}
	return arrived
}

// FuzzChatStrings checks that no chat is lost to the server, or turns into a command.
func FuzzChatStrings(f *testing.F) {
	f.Add("héllo wörld, привет мир, это длинная строка 😀 end", uint8(3))
	f.Add(strings.Repeat("a /kick bob ", 60), uint8(20))
	f.Fuzz(func(t *testing.T, line string, nameLength uint8) {
		name := strings.Repeat("n", int(nameLength)%(maxName+1))
		pieces, err := chatStrings("x"+line, name)
		if err != nil {
			t.Fatal(err)
		}
		for _, piece := range pieces {
			sent := "<" + name + "> " + piece
			if len(piece) > maxString || isCommand(piece) || !utf8.ValidString(piece) ||
				strings.TrimRight(mangle(sent), " ") != strings.TrimRight(sent, " ") {
				t.Fatalf("%q arrives as %q", piece, mangle(sent))
			}
		}
	})
}

func TestCommandsKeepTheirArguments(t *testing.T) {
	for line, want := range map[string]string{"/id pässword": "/id pässword", "/me sighs — Zoë’s 世": "/me sighs - Zoe's ?"} {
		if got, err := chatStrings(line, "ann"); err != nil || !slices.Equal(got, []string{want}) {
			t.Errorf("%q is sent as %q, %v; want %q", line, got, err, want)
		}
	}
}
