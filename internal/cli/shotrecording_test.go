package cli

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/draw"
	"image/gif"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var releasedRecording = filepath.Join("..", "..", "net", "recording", "testdata", "version1.px64")

func TestShotAnimatesARecording(t *testing.T) {
	where := []string{releasedRecording, "--region", "-62,-62,24,6", "--scale", "1"}
	path := filepath.Join(t.TempDir(), "game.gif")
	if _, status, output := runShot(t, "", append(where, "--tick", "30-89", "--every", "3", "--out", path)...); status != exitDone {
		t.Fatal(output)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	animation, err := gif.DecodeAll(file)
	if err != nil {
		t.Fatal(err)
	}
	shown, length := image.NewRGBA(animation.Image[0].Rect), 0
	for i, frame := range animation.Image {
		draw.Draw(shown, frame.Rect, frame, frame.Rect.Min, draw.Over)
		length += animation.Delay[i]
	}
	// Four of the twenty pictures are the same as the one before, and so make no frame.
	if len(animation.Image) != 16 || length != 200 {
		t.Errorf("%d frames last %d hundredths of a second, want 16 and 200", len(animation.Image), length)
	}

	path, status, output := runShot(t, "", append(where, "--tick", "87")...)
	if status != exitDone {
		t.Fatal(output)
	}
	still := image.NewRGBA(shown.Rect)
	draw.Draw(still, still.Rect, readPNG(t, path), image.Point{}, draw.Src)
	if string(still.Pix) != string(shown.Pix) {
		t.Error("the last frame of the animation differs from the picture of its tick")
	}
}

func TestShotOfARecordingSaysWhatIsWrong(t *testing.T) {
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{releasedRecording, "--tick", "9999"}, exitFailed, "has the ticks 0 to 299"},
		{[]string{releasedRecording, "--tick", "9-1"}, exitUsage, "a first and a last"},
		{[]string{releasedRecording, "--tick", "1-9"}, exitUsage, "makes a GIF"},
		{[]string{releasedRecording, "--every", "0"}, exitUsage, "at least 1"},
		{[]string{t.TempDir(), "--tick", "1"}, exitUsage, "need a recording"},
		{[]string{"missing.px64"}, exitFailed, "no recording missing.px64"},
		{[]string{"shot.go"}, exitFailed, "not a px64 recording"},
	} {
		if _, status, output := runShot(t, "", c.args...); status != c.status || !strings.Contains(output, c.want) {
			t.Errorf("%v: status %d, %q; want %d, %q", c.args, status, output, c.status, c.want)
		}
	}
}

func TestShotWarnsOfDamageAndLimitsAGIF(t *testing.T) {
	whole, err := os.ReadFile(releasedRecording)
	if err != nil {
		t.Fatal(err)
	}
	// An empty block that continues the recording until tick four billion.
	endless := []byte{'M', 0xEE, 0x6B, 0x28, 0x00, 0, 0, 0, 0}
	endless = binary.BigEndian.AppendUint32(endless, crc32.ChecksumIEEE(endless))
	for _, c := range []struct {
		data      []byte
		out, want string
		status    int
	}{
		{whole[:len(whole)-3], "a.png", "is damaged or cut short after tick", exitDone},
		{append(bytes.Clone(whole), endless...), "a.gif", "the limit for a GIF is 54000", exitFailed},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, "game.px64")
		if err := os.WriteFile(path, c.data, 0o666); err != nil {
			t.Fatal(err)
		}
		if _, status, output := runShot(t, "", path, "--out", filepath.Join(dir, c.out)); status != c.status || !strings.Contains(output, c.want) {
			t.Errorf("status %d, %q; want %d, %q", status, output, c.status, c.want)
		}
	}
}
