package atlas

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/internal/shareddata"
	"github.com/px64/px64/world"
)

func readAll(t *testing.T, c *Codec) (ops []op.Op, inputErrs []*op.InputError) {
	t.Helper()
	for {
		o, err := c.Read()
		if m, ok := errors.AsType[*op.InputError](err); ok {
			inputErrs = append(inputErrs, m)
		} else if err == io.EOF {
			return ops, inputErrs
		} else if err != nil {
			t.Fatal(err)
		} else {
			ops = append(ops, o)
		}
	}
}

func read(t *testing.T, input string) ([]op.Op, []*op.InputError) {
	t.Helper()
	return readAll(t, New(strings.NewReader(input), io.Discard))
}

func names(ops []op.Op) string {
	var all []string
	for _, o := range ops {
		all = append(all, o.Name)
	}
	return strings.Join(all, " ")
}

func wellFormed(document string) error {
	var root struct{}
	d := xml.NewDecoder(strings.NewReader(document))
	if err := d.Decode(&root); err != nil {
		return err
	}
	if rest := strings.TrimSpace(document[d.InputOffset():]); rest != "" {
		return fmt.Errorf("%q follows the root", rest)
	}
	return nil
}

const everything = `<?xml version="1.0" encoding="UTF-8"?>
<!-- not an <op> -->
<atlas version="0.2" xmlns="urn:x">
<msg no="1"><op no="7" refno="2">
  <from>self</from><to>h:3</to><time s="12.5" sadd="0.25">1-2-3 4:5:6</time>
  <id>place</id>
  <ent>
    <id>world</id><type>wall</type><type>solid</type><instance><id>a</id><id>b</id></instance>
    <loc><id>3</id><vector>1.2, -0.9, 0</vector></loc>
    <contains><id>#1#2</id><ent><stamp>9</stamp></ent></contains>
    <stamp>4.5</stamp>
    <attr name="plain">é &amp; <![CDATA[</op>]]></attr>
    <attr name="i" type="int">-4</attr>
    <attr name="f" type="float">1e3</attr>
    <attr name="r" type="range">-8--1</attr>
    <attr name="id" type="id">h:a#b</attr>
    <attr name="gone" type="delete"/>
    <attr name="l" type="list"><int>1</int><list/><attr name="s" type="string">x</attr></attr>
    <attr name="il" type="intlist">1, 2</attr>
    <attr name="fl" type="floatlist">0.5</attr>
    <attr name="sl" type="stringlist"><string>a, b</string></attr>
    <attr name="rl" type="rangelist">1-2 3-4</attr>
    <attr name="a" type="attr"><attr name="n" type="int">1</attr></attr>
    <attr name="e" type="ent"><attr name="n" type="int">1</attr></attr>
  </ent>
</op></msg>
</atlas>
`

func attr(name string, v op.Value) op.Attr { return op.Attr{Name: name, Value: v} }

var typedAttrs = op.Attrs{
	attr("i", op.Int(-4)),
	attr("f", op.Float(1000)),
	attr("r", op.Range{Start: -8, End: -1}),
	attr("id", op.ID("h:a#b")),
	attr("gone", op.Delete{}),
	attr("l", op.List{op.Int(1), op.List{}, attr("s", op.String("x"))}),
	attr("il", op.List{op.Int(1), op.Int(2)}),
	attr("fl", op.List{op.Float(0.5)}),
	attr("sl", op.List{op.String("a, b")}),
	attr("rl", op.List{op.Range{Start: 1, End: 2}, op.Range{Start: 3, End: 4}}),
	attr("a", attr("n", op.Int(1))),
	attr("e", op.Attrs{attr("n", op.Int(1))}),
}

func TestReadsEveryPart(t *testing.T) {
	want := []op.Op{{No: "7", Refno: "2", From: "self", To: "h:3", Delay: time.Second / 4, Name: "place", Line: 4, Ent: op.Ent{
		ID: "world", Types: []op.ID{"wall", "solid"}, Instances: []op.ID{"a", "b"}, Stamp: "4.5",
		Loc:      &op.Loc{Ref: "3", At: world.Pt(1, -1), Vector: true},
		Contains: []op.Ent{{ID: "#1#2"}, {Stamp: "9"}},
		Attrs:    append(op.Attrs{attr("plain", op.Untyped("é & </op>"))}, typedAttrs...),
	}}}
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(everything, "\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	for name, input := range map[string]string{
		"plain":      everything,
		"PowerShell": utf16,
		"Latin-1":    strings.NewReplacer("UTF-8", "ISO-8859-1", "é", "\xE9").Replace(everything),
	} {
		got, inputErrs := readAll(t, New(iotest.OneByteReader(strings.NewReader(input)), io.Discard))
		if !reflect.DeepEqual(got, want) || len(inputErrs) > 0 {
			t.Errorf("%s: got %+v, %v", name, got, inputErrs)
		}
	}
}

func TestOutputIsOneDocumentThatReadsBack(t *testing.T) {
	var out strings.Builder
	c := New(nil, &out)
	sent := op.Ent{ID: "a", Types: []op.ID{"b"}, Instances: []op.ID{"c"}, Stamp: "1", Loc: &op.Loc{Ref: op.World, At: world.Pt(-1, 2)},
		Attrs: append(op.Attrs{attr("say", op.String("</atlas> \"&\n"))}, typedAttrs...)}
	if err := errors.Join(c.Write(op.Op{Refno: `"`, Name: "sight", Ent: sent}), c.Close(), wellFormed(out.String())); err != nil {
		t.Fatal(err)
	}
	got, inputErrs := read(t, out.String())
	want := []op.Op{{No: "1", Refno: `"`, From: op.World, To: op.Self, Name: "sight", Ent: sent, Line: 2}}
	if !reflect.DeepEqual(got, want) || len(inputErrs) > 0 {
		t.Fatalf("got %+v, %v from %s", got, inputErrs, &out)
	}
}

func TestSpecificationExamples(t *testing.T) {
	spec, err := os.ReadFile(shareddata.Path(t, "specs/atlas.txt"))
	if err != nil {
		t.Fatal(err)
	}
	good, bad := 0, 0
	for _, example := range regexp.MustCompile(`(?m)(^ {6,}<.*\n)+`).FindAllString(string(spec), -1) {
		input := example
		switch first := regexp.MustCompile(`\w+`).FindString(example); first {
		case "atlas", "msg", "op":
		case "int":
			input = `<op><id>x</id><attr type="list">` + example + `</attr></op>`
		default:
			input = "<op><id>x</id>" + example + "</op>"
		}
		_, inputErrs := read(t, input)
		if wellFormed("<all>"+example+"</all>") == nil {
			good++
			if len(inputErrs) > 0 {
				t.Errorf("%s%v", example, inputErrs)
			}
		} else if bad++; len(inputErrs) != 1 {
			t.Errorf("%sis not well-formed, and got %v", example, inputErrs)
		}
	}
	if good != 16 || bad != 4 {
		t.Errorf("found %d well-formed examples and %d others", good, bad)
	}
}

type badOp struct{ text, no, cause string }

var badOps = []badOp{
	{`<op no="3"><id>move<id></op>`, "3", "bad XML"},
	{`<op no="3"><id>move</id>`, "3", "no </op>"},
	{`<op no="3><id>move</id></op>`, "", "bad XML"},
	{`<op no="3"><time s=1/></op>`, "3", "bad XML"},
	{`<op no="3"><id>&secret;</id></op>`, "3", "bad XML"},
	{"<op no=\"3\"><id>\xE9</id></op>", "3", "not UTF-8"},
	{`<op no="3"><time sadd="soon"/></op>`, "3", "sadd"},
	{`<op no="3"><id>goto</id><loc><coords>1;2</coords></loc></op>`, "3", "not x,y"},
	{`<op no="3"><id>goto</id><loc><coords>1e30,2</coords></loc></op>`, "3", "too large"},
	{`<op no="3"><id>x</id><place/></op>`, "3", "<place> does not belong"},
	{`<op no="3"><id>x</id><ent/><ent/></op>`, "3", "one <ent>"},
	{`<op no="3">sync</op>`, "3", "loose text"},
	{`<op no="3"><attr type="bool">1</attr></op>`, "3", "unknown type"},
	{`<op no="3"><attr type="int">one</attr></op>`, "3", "not a whole number"},
	{`<op no="3"><attr type="intlist"><float>1</float></attr></op>`, "3", "holds <int>"},
	{`<op no="3">` + strings.Repeat("<ent>", 100) + "</op>", "3", "limit of 32"},
	{`<ent><id>1</id></ent>`, "", "outside any <op>"},
	{`{"op":"sync"}`, "", "outside any <op>"},
}

func TestBadOpIsNamedAndSkipped(t *testing.T) {
	all := slices.Clone(badOps)
	if !testing.Short() {
		all = append(all, badOp{`<op no="3"><id>` + strings.Repeat("a", op.MaxBytes) + "</id></op>", "3", "longer than"})
	}
	for _, bad := range all {
		ops, inputErrs := read(t, "<msg><op><id>a</id></op>\n"+bad.text+"</msg>\n<msg><op><id>b</id></op></msg>")
		if len(inputErrs) != 1 || names(ops) != "a b" || ops[1].Line != 3 {
			t.Errorf("%.50s: got %v, %v", bad.text, ops, inputErrs)
		} else if m := inputErrs[0]; m.Line != 2 || m.No != bad.no || !strings.Contains(m.Error(), bad.cause) {
			t.Errorf("%.50s: got %q with no %q, want %q", bad.text, m, m.No, bad.cause)
		}
	}
}

func numbered(no int) string { return fmt.Sprintf(`<msg no="%d"><op><id>%[1]d</id></op></msg>`, no) }

func TestMsgsArePutInOrder(t *testing.T) {
	tests := []struct {
		sent                  []int
		done, asked, inputErr string
	}{
		{sent: []int{0, 1, 2}, done: "0 1 2"},
		{sent: []int{1, 4, 5, 3, 2}, done: "1 2 3 4 5", asked: "2-3"},
		{sent: []int{2, 4, 1, 3}, done: "1 2 3 4", asked: "1-1 3-3"},
		{sent: []int{1, 1, 2}, done: "1 2", inputErr: "msg 1 has had its turn"},
		{sent: []int{1, 3}, done: "1 3", asked: "2-2", inputErr: "msg 2 never came"},
	}
	for _, test := range tests {
		var in, out strings.Builder
		for _, no := range test.sent {
			in.WriteString(numbered(no))
		}
		done, inputErrs := readAll(t, New(strings.NewReader(in.String()), &out))
		var asked []string
		for _, match := range regexp.MustCompile(`<id>resend</id>.*"range">(.*?)<`).FindAllStringSubmatch(out.String(), -1) {
			asked = append(asked, match[1])
		}
		if names(done) != test.done || strings.Join(asked, " ") != test.asked ||
			(len(inputErrs) > 0) != (test.inputErr != "") || !strings.Contains(fmt.Sprint(inputErrs), test.inputErr) {
			t.Errorf("%v: did %q, asked for %q, with %v", test.sent, names(done), asked, inputErrs)
		}
	}
}

func TestGapIsGivenUpWhenTooMuchWaits(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads megabytes")
	}
	var in bytes.Buffer
	for no := 2; no < 12; no++ {
		fmt.Fprintf(&in, `<msg no="%d"><op><id>a</id><!--%s--></op></msg>`, no, strings.Repeat(" ", maxPending/8))
	}
	if _, err := New(&in, io.Discard).Read(); err == nil || !strings.Contains(err.Error(), "msg 1 never came") || in.Len() == 0 {
		t.Fatalf("got %v with %d bytes unread", err, in.Len())
	}
}

func TestMsgsAreSentAgainOnRequest(t *testing.T) {
	const request = `<op no="%d"><id>resend</id><attr name="msg">%s</attr></op>`
	var out strings.Builder
	c := New(strings.NewReader(fmt.Sprintf(request+request, 1, "2-3", 2, "9")), &out)
	for range 3 {
		if err := c.Write(op.OK()); err != nil {
			t.Fatal(err)
		}
	}
	_, inputErrs := readAll(t, c)
	lines := strings.Split(out.String(), "\n")
	if len(lines) != 8 || !slices.Equal(lines[2:4], lines[4:6]) || !strings.Contains(lines[6], `refno="1"`) {
		t.Errorf("sent %s", &out)
	}
	if len(inputErrs) != 1 || !strings.Contains(inputErrs[0].Error(), "msg 9 has not been sent") {
		t.Errorf("got %v", inputErrs)
	}
}

func TestReadStopsAtTheEndOfAMsg(t *testing.T) {
	c := New(io.MultiReader(strings.NewReader("<atlas>"+numbered(1)), iotest.ErrReader(errors.New("read too far"))), io.Discard)
	if o, err := c.Read(); err != nil || o.Name != "1" || c.ended != nil {
		t.Fatalf("got %+v, %v, %v", o, err, c.ended)
	}
}

func TestBadFramingIsNamed(t *testing.T) {
	const a = "<op><id>a</id></op>"
	for input, cause := range map[string]string{
		`<atlas version="9">` + a:                          `not "9"`,
		`<?xml version="1.0" encoding="koi8-r"?>` + a:      "is not read",
		`<msg no="x">` + a + "</msg>":                      "not a whole number",
		"<msg>" + a + "<msg/>":                             "has no </msg>",
		a + "</msg>":                                       "ends no msg",
		a + "<!-- " + a:                                    "ends before -->",
		"<atlas>" + a + "</atlas><atlas>" + a + "</atlas>": "not carried out",
	} {
		if ops, inputErrs := read(t, input); names(ops) != "a" || len(inputErrs) != 1 || !strings.Contains(inputErrs[0].Error(), cause) {
			t.Errorf("%s: got %v, %v", input, ops, inputErrs)
		}
	}
}

// FuzzRead checks that any input can be interpreted, and answered in one well-formed document.
func FuzzRead(f *testing.F) {
	for _, bad := range badOps {
		f.Add(bad.text)
	}
	f.Add(everything)
	f.Add(numbered(2) + numbered(1) + `<op><id>resend</id><attr name="msg">1</attr></op>`)
	f.Add(`<op><id>look</id><attr name="x" type="range">0-7</attr><attr name="y" type="range">0-7</attr></op>`)
	interpreter := op.Interpreter{View: &world.Snapshot{Cast: map[world.ID]world.Object{world.Self: {ID: world.Self}}}, Host: "h"}
	f.Fuzz(func(t *testing.T, input string) {
		var out strings.Builder
		c := New(strings.NewReader(input), &out)
		ops, inputErrs := readAll(t, c)
		var err error
		for _, o := range ops {
			_, cause := interpreter.Interpret(o)
			inputErrs, err = append(inputErrs, &op.InputError{No: o.No, Cause: cause}), errors.Join(err, c.Write(o))
		}
		for _, m := range inputErrs {
			err = errors.Join(err, c.Write(op.ErrorReply(m)))
		}
		if err := errors.Join(err, c.Close(), wellFormed(out.String())); err != nil {
			t.Fatalf("%v in %s", err, &out)
		}
	})
}
