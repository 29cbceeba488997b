package entity

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"
)

func unhex(t testing.TB, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.Join(strings.Fields(s), ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestIntegers(t *testing.T) {
	for v, want := range map[int64]string{
		0: "00", 64: "40", 127: "7f", 128: "8100", 8191: "bf7f", 8192: "80c000",
		-1: "ff7f", -128: "ff00", -8192: "c000", -8193: "ffbf7f",
		math.MaxInt64: "80ffffffffffffffff7f", math.MinInt64: "ff808080808080808000",
	} {
		if got := hex.EncodeToString(appendInt(nil, v)); got != want {
			t.Errorf("%d is written %s, want %s", v, got, want)
		}
		if got, err := readInt(bytes.NewReader(unhex(t, want))); got != v || err != nil {
			t.Errorf("%s is read as %d, %v; want %d", want, got, err, v)
		}
	}
	for _, bad := range []string{"81808080808080808000", "8080808080808080808000", "81"} {
		if got, err := readInt(bytes.NewReader(unhex(t, bad))); err == nil {
			t.Errorf("%s is read as %d, want an error", bad, got)
		}
	}
}

var probe = &Schema{"a;b=c", []Field{
	{"n", Int}, {"f", Float32}, {"d", Float64}, {"q", Fixed(8)}, {"s", String}, {"b", Bytes}, {"later", "matrix"},
}}

var sample = []Frame{
	{ID: 1, Flags: Key, Time: 1000, Verbs: []Verb{
		{Op: AddType, Type: 3, Schema: probe},
		{Op: Subscribe, Type: 9, Fields: []int{0, 200}},
		{Op: Add, Type: 3, Schema: probe, Entity: 7, Values: []Value{
			{Field: 0, Int: -5}, {Field: 1, Float: 1.5}, {Field: 2, Float: math.Pi}, {Field: 3, Float: -2.25},
			{Field: 6, Text: "opaque"}, {Field: 4, Text: "héllo"}, {Field: 5, Text: "\xff\x00"},
		}},
	}},
	{ID: 2, Flags: Relative, Time: 1003, NACKs: []int64{4, 300}, Verbs: []Verb{
		{Op: Update, Type: 3, Schema: probe, Entity: 7, Values: []Value{{Field: 0, Int: 6}}},
		{Op: Remove, Type: 3, Schema: probe, Entity: 7},
		{Op: Unsubscribe, Type: 9},
	}},
}

func encode(t testing.TB, frames ...Frame) []byte {
	t.Helper()
	var out bytes.Buffer
	e := NewEncoder(&out)
	for _, f := range frames {
		if err := e.Encode(f); err != nil {
			t.Fatal(err)
		}
	}
	return out.Bytes()
}

func TestRoundTrip(t *testing.T) {
	d := NewDecoder(bytes.NewReader(encode(t, sample...)))
	for _, want := range sample {
		if got, err := d.Decode(); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, %v\nwant %+v", got, err, want)
		}
	}
	if _, err := d.Decode(); err != io.EOF {
		t.Errorf("the end of the stream gives %v, want io.EOF", err)
	}
}

func TestBytesOfAFrame(t *testing.T) {
	got := encode(t, sample...)[len(encode(t, sample[0])):]
	want := unhex(t, "f8 14  07 02 04 03 02 04 822c  06 04 07 01 00 06  05 01 07  03 01 09")
	if !bytes.Equal(got, want) {
		t.Errorf("got  %x\nwant %x", got, want)
	}
}

// frame wraps verbs, given in hex, in a frame with ID 1.
func frame(t testing.TB, verbs string) []byte {
	return appendSized([]byte{frameStart}, unhex(t, "04 01 00 00 00"+verbs))
}

const addTypeOne = "01 0f 01 0d 646174613a2c613b783d696e74" // data:,a;x=int

func TestSkipsWhatItDoesNotKnow(t *testing.T) {
	stream := appendSized([]byte{frameStart}, unhex(t, "06 01 40 00 00 aabb"+ // a later flag and a longer header
		"63 02 ffff"+ // a later verb
		addTypeOne+
		"04 08 01 05 02 00 09 33 ffff"+ // a value that is not in the schema
		"01 0a 02 08 687474703a2f2f78"+ // a schema at http://x
		"04 05 02 06 01 00 09"+
		"05 03 05 eeee")) // a longer verb
	f, err := NewDecoder(bytes.NewReader(stream)).Decode()
	if err != nil || len(f.Verbs) != 5 {
		t.Fatalf("got %+v, %v; want five verbs", f, err)
	}
	if got := f.Verbs[1].Values; !reflect.DeepEqual(got, []Value{{Int: 9}}) {
		t.Errorf("the known value came as %+v", got)
	}
	if v := f.Verbs[3]; v.Schema.Name != "http://x" || len(v.Values) != 0 {
		t.Errorf("an entity with a schema elsewhere came as %+v", v)
	}
}

func TestABadFrameChangesNothing(t *testing.T) {
	for verbs, want := range map[string]string{
		"04 03 02 05 00":                "type 2, which was never added",
		"06 02 05 00":                   "no entity 5",
		"04 03 01 05 00 04 03 01 05 00": "entity 5 is added twice",
		addTypeOne:                      "type 1 is added twice",
		"04 04 01 05 01 00":             "ends too soon",
		"04 7f":                         "a size of 127",
	} {
		good := frame(t, addTypeOne+"04 03 01 05 00")
		d := NewDecoder(bytes.NewReader(append(frame(t, addTypeOne+verbs), good...)))
		_, err := d.Decode()
		if bad, ok := errors.AsType[*FrameError](err); !ok || bad.ID != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a FrameError with %q", verbs, err, want)
		}
		if _, err := d.Decode(); err != nil {
			t.Errorf("%s: the next frame fails: %v", verbs, err)
		}
	}
}

func TestBrokenStreams(t *testing.T) {
	for stream, want := range map[string]string{
		"7b":            "not an entity stream",
		"f8":            "unexpected EOF",
		"f8 05 04":      "unexpected EOF",
		"f8 8480808000": "the limit is",
		"f8 ff7f":       "claims -1 bytes",
	} {
		if _, err := NewDecoder(bytes.NewReader(unhex(t, stream))).Decode(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", stream, err, want)
		}
	}
}

func TestEncoderRefusesInvalidVerbs(t *testing.T) {
	var out bytes.Buffer
	e := NewEncoder(&out)
	for _, v := range []Verb{
		{Op: 9},
		{Op: AddType, Type: 4},
		{Op: Update, Entity: 1},
		{Op: Add, Type: 3, Values: []Value{{Field: 7}}},
		{Op: Add, Type: 3, Values: []Value{{Field: 3, Float: math.NaN()}}},
		{Op: Add, Type: 3, Values: []Value{{Field: 5, Text: strings.Repeat("x", MaxFrame)}}},
	} {
		if err := e.Encode(Frame{Verbs: []Verb{sample[0].Verbs[0], v}}); err == nil || out.Len() > 0 {
			t.Fatalf("verb %d gave %v and wrote %d bytes", v.Op, err, out.Len())
		}
	}
	if err := e.Encode(Frame{Verbs: sample[0].Verbs}); err != nil {
		t.Errorf("a good frame after the bad ones: %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(encode(f, sample...))
	f.Add(frame(f, addTypeOne+"04 05 01 05 01 00 09"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d := NewDecoder(bytes.NewReader(data))
		for {
			frame, err := d.Decode()
			if _, bad := errors.AsType[*FrameError](err); err != nil && !bad {
				return
			}
			for _, v := range frame.Verbs {
				for _, value := range v.Values {
					if value.Field >= len(v.Schema.Fields) {
						t.Fatalf("value %d is not in %v", value.Field, v.Schema)
					}
				}
			}
		}
	})
}
