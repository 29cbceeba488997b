package world

import (
	"bytes"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
)

func zip(data []byte) []byte {
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	w.Write(data)
	w.Close()
	return file.Bytes()
}

// plainFile is a chunk file in which cell (5, 2) has the byte n+1 in plane n.
func plainFile(version byte, header, planes int, tail ...byte) []byte {
	data := make([]byte, header+planes*4096)
	data[0] = version
	for n := range planes {
		data[header+n*4096+2*64+5] = byte(n + 1)
	}
	return append(data, tail...)
}

func TestReadsEveryVersion(t *testing.T) {
	seven := Cell{Block: 1, Param: 2, Bullet: 3, Face: Look{4, 6}, Floor: Look{5, 7}}
	nine := seven
	nine.Pushium = Look{8, 9}
	ten := nine
	ten.BulletParam = 10
	ignored := bytes.Repeat([]byte{0xEE}, 4096)
	for _, c := range []struct {
		file    []byte
		cell    Cell
		records []Record
	}{
		{plainFile(3, 6, 7, ignored...), seven, nil},
		{plainFile(4, 6, 9, ignored...), nine, nil},
		{plainFile(5, 6, 10, ignored...), ten, nil},
		{plainFile(6, 3, 10, 0, 1, 5, 2, 0, 2, 'h', 'i'), ten, []Record{{5, 2, 0, []byte("hi")}}},
		{plainFile(7, 3, 10, 0, 1, 5, 2, 9, 0, 2, 'h', 'i'), ten, []Record{{5, 2, 9, []byte("hi")}}},
	} {
		chunk, err := ReadChunk(bytes.NewReader(zip(c.file)))
		if err != nil {
			t.Fatalf("version %d: %v", c.file[0], err)
		}
		if got := chunk.Cell(Pt(5, 2)); got != c.cell || !reflect.DeepEqual(chunk.Records, c.records) {
			t.Errorf("version %d gave %+v and %v, want %+v and %v", c.file[0], got, chunk.Records, c.cell, c.records)
		}
	}
}

func TestWritesVersion7(t *testing.T) {
	want := plainFile(7, 3, 10, 0, 1, 5, 2, 9, 0, 2, 'h', 'i')
	chunk, err := ReadChunk(bytes.NewReader(zip(want)))
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := WriteChunk(&file, chunk); err != nil {
		t.Fatal(err)
	}
	r, err := gzip.NewReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := io.ReadAll(r); !bytes.Equal(got, want) {
		t.Error("the file did not come back as it was")
	}
}

func TestDamageIsNamed(t *testing.T) {
	whole := zip(plainFile(7, 3, 10, 0, 0))
	for want, file := range map[string][]byte{
		"not gzip":        []byte("hello, world"),
		"damaged":         whole[:len(whole)-6],
		"is empty":        zip(nil),
		"version 2":       zip(plainFile(2, 6, 7)),
		"newer":           zip(plainFile(8, 3, 10, 0, 0)),
		"cut short":       zip(plainFile(7, 3, 9)),
		"record 1 of 1":   zip(plainFile(7, 3, 10, 0, 1, 5, 2, 9, 0, 2, 'h')),
		"unpacks to more": zip(make([]byte, 8*MaxChunkFile)),
	} {
		if _, err := ReadChunk(bytes.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// The fuzzer supplies a version and what follows the planes, since it would never
// generate valid gzip or 40 KiB of cells by chance.
func FuzzChunkFile(f *testing.F) {
	f.Add(byte(7), uint16(40963), []byte{0, 1, 5, 2, 9, 0, 2, 'h', 'i'})
	f.Add(byte(6), uint16(40960), []byte{1, 2, 3, 0, 1, 5, 2, 0, 0})
	f.Add(byte(3), uint16(100), bytes.Repeat([]byte{7}, 99))
	f.Fuzz(func(t *testing.T, version byte, zeros uint16, tail []byte) {
		data := append(make([]byte, max(zeros, 1)), tail...)
		data[0] = version
		chunk, err := parseChunk(data)
		if err != nil {
			return
		}
		var file bytes.Buffer
		if err := WriteChunk(&file, chunk); err != nil {
			t.Fatal(err)
		}
		again, err := ReadChunk(&file)
		if err != nil || !again.Equal(chunk) || !reflect.DeepEqual(again.Records, chunk.Records) {
			t.Fatalf("the chunk changed on being saved: %v", err)
		}
	})
}
