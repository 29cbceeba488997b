package jsonl

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/px64/px64/input/bot/internal/op"
	"github.com/px64/px64/world"
)

func readAll(t *testing.T, input string) (ops []op.Op, inputErrs []*op.InputError) {
	t.Helper()
	c := New(strings.NewReader(input), io.Discard)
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

func TestReadsTextAsPeopleSaveIt(t *testing.T) {
	const plain = `{"no":1,"op":"talk","say":"né"}` + "\n\n" + `{"No":"b","OP":"place","Colour":7,"sadd":0.5,"char":null}` + "\n"
	want := []op.Op{
		{No: "1", Name: "talk", Line: 1, Ent: op.Ent{Attrs: op.Attrs{{Name: "say", Value: op.String("né")}}}},
		{No: `"b"`, Name: "place", Line: 3, Delay: time.Second / 2, Ent: op.Ent{Attrs: op.Attrs{{Name: "color", Value: op.Int(7)}}}},
	}
	crlf := strings.ReplaceAll(plain, "\n", "\r\n")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
	if err != nil {
		t.Fatal(err)
	}
	for name, input := range map[string]string{
		"plain":         plain,
		"CRLF":          crlf,
		"CR":            strings.ReplaceAll(plain, "\n", "\r"),
		"no last break": strings.TrimSpace(plain),
		"marks":         strings.ReplaceAll(plain, "{", "\uFEFF{"),
		"indented":      strings.ReplaceAll(plain, "\n", " \n\t"),
		"PowerShell":    utf16,
	} {
		if got, inputErrs := readAll(t, input); !reflect.DeepEqual(got, want) || len(inputErrs) > 0 {
			t.Errorf("%s: got %+v, %v", name, got, inputErrs)
		}
	}
}

var badLines = []struct{ line, no, cause string }{
	{`move east`, "", "not a JSON object"},
	{`[{"op":"sync"}]`, "", "not a JSON object"},
	{`{"no":3,"op":"move"`, "3", "ends before its object"},
	{`{"no":3,"op":move}`, "3", "bad JSON near column 14"},
	{`{"no":3,"op":"sync",}`, "3", "bad JSON"},
	{`{"no":3,"op":"sync"} {"op":"sync"}`, "3", "follows the object"},
	{`{"x":1,"X":2,"no":3}`, "3", `"x" is given twice`},
	{`{"x":1,"x":2,"no":12345678901234567890123}`, "12345678901234567890123", "twice"},
	{`{"no":3,"x":1e999}`, "3", "too large"},
	{`{"no":[3],"op":"sync"}`, "", "number or a string"},
	{`{"no":3,"op":["sync"]}`, "3", `"op"`},
	{`{"no":3,"op":"sync","sadd":-1}`, "3", "from 0 to 3600 seconds"},
	{`{"no":3,"contains":[1]}`, "3", "list of objects"},
	{"{\"no\":3,\"say\":\"n\xE9\"}", "3", "not UTF-8"},
	{`{"no":3,"x":` + strings.Repeat("[", 1000), "3", "limit of 32"},
}

func TestBadLineIsNamedAndSkipped(t *testing.T) {
	for _, bad := range badLines {
		ops, inputErrs := readAll(t, "\n"+bad.line+"\n"+`{"op":"sync"}`)
		if len(inputErrs) != 1 || len(ops) != 1 || ops[0].Line != 3 {
			t.Errorf("%.50s: got %v, %v", bad.line, ops, inputErrs)
		} else if m := inputErrs[0]; m.Line != 2 || m.No != bad.no || !strings.Contains(m.Error(), bad.cause) {
			t.Errorf("%.50s: got %q with no %q, want %q", bad.line, m, m.No, bad.cause)
		}
	}
}

func TestLongLineIsRefusedBeforeItEnds(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads megabytes")
	}
	rest := strings.NewReader(strings.Repeat("a", 3*op.MaxBytes) + "\"}\n" + `{"op":"sync"}`)
	c := New(io.MultiReader(strings.NewReader(`{"no":9,"say":"`), rest), io.Discard)
	_, err := c.Read()
	if m, ok := errors.AsType[*op.InputError](err); !ok || m.No != "9" || !strings.Contains(m.Error(), "longer than") || rest.Len() < op.MaxBytes {
		t.Fatalf("got %v with %d bytes unread", err, rest.Len())
	}
	if o, err := c.Read(); err != nil || o.Name != "sync" || o.Line != 2 {
		t.Fatalf("then got %+v, %v", o, err)
	}
}

func TestWrite(t *testing.T) {
	sight := op.Sight{
		Stamp: "4",
		Self:  op.Object{Object: world.Object{At: world.Pt(-4, 1)}},
		Cells: []op.Cell{
			{At: world.Pt(5, 0), Cell: world.Cell{Block: world.Wall, Face: world.Look{Char: 219, Color: 7}}},
			{At: world.Pt(6, 0), Cell: world.Cell{Pushium: world.Look{Char: 254, Color: 4}}},
		},
		Objects: []op.Object{{Object: world.Object{ID: 2, Name: "ann", At: world.Pt(1, 0)}}},
	}
	talk := op.Events([]world.Event{world.Chat{From: 2, Name: "ann", Text: `<"hi">`}}, op.DefaultEvents())[0]
	solid, _ := op.Type("solid")
	for want, o := range map[string]op.Op{
		`{"refno":7,"op":"sight","self":{"x":-4,"y":1},"cells":[{"x":5,"y":0,"block":"wall","char":219,"color":7,"param":0},` +
			`{"x":6,"y":0,"block":"floor","char":0,"color":0,"param":0,"pushium":{"char":254,"color":4}}],` +
			`"objects":[{"id":2,"name":"ann","x":1,"y":0}]}`: {Refno: "7", Name: "sight", Sight: &sight},
		`{"op":"sight","self":{"x":0,"y":0},"cells":[],"objects":[],"stamp":5,"since":4,"gone":[2]}`: {
			Name: "sight", Sight: &op.Sight{Stamp: "5", Since: "4", Partial: true, Gone: []world.ID{2}}},
		`{"op":"talk","from":"ann","say":"<\"hi\">","kind":"public","sender":"ann","text":"<\"hi\">"}`: talk,
		`{"op":"ok","id":"self","x":1,"y":2}`:                                                     op.PositionReply(world.Pt(1, 2)),
		`{"refno":3,"op":"error","message":"line 4: no"}`:                                         op.ErrorReply(&op.InputError{Line: 4, No: "3", Cause: errors.New("no")}),
		`{"op":"sight","id":"solid","type":["entity"],"instance":[],"help":"What bars the way."}`: {Name: "sight", Ent: solid},
	} {
		var got strings.Builder
		if err := New(nil, &got).Write(o); err != nil || got.String() != want+"\n" {
			t.Errorf("got  %s (%v)\nwant %s", &got, err, want)
		}
	}
}

// FuzzRead checks that any input can be interpreted, and answered in valid JSON.
func FuzzRead(f *testing.F) {
	for _, bad := range badLines {
		f.Add(bad.line)
	}
	f.Add(`{"no":1,"op":"place","x":1,"y":2,"contains":[{"id":"#1#2","block":"P-NAND","dir":"East","char":"é"}]}`)
	f.Add(`{"no":"a","op":"look","to":"h:self","dx":1,"w":8,"h":8,"stamp":3}` + "\r\n" + `{"op":"listen","events":["all"]}`)
	interpreter := op.Interpreter{View: &world.Snapshot{Cast: map[world.ID]world.Object{world.Self: {ID: world.Self}}}, Host: "h"}
	f.Fuzz(func(t *testing.T, input string) {
		ops, inputErrs := readAll(t, input)
		for _, o := range ops {
			_, err := interpreter.Interpret(o)
			inputErrs = append(inputErrs, &op.InputError{No: o.No, Cause: err})
		}
		for _, m := range inputErrs {
			var out bytes.Buffer
			if err := New(nil, &out).Write(op.ErrorReply(m)); err != nil || !json.Valid(out.Bytes()) || bytes.Count(out.Bytes(), []byte("\n")) != 1 {
				t.Fatalf("answered %q, %v", &out, err)
			}
		}
	})
}
