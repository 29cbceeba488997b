package termtest

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"maps"
	"strconv"
	"strings"
)

// kittyImages is the part of kitty's graphics protocol that konsole has too.
type kittyImages struct {
	images     map[int]*image.RGBA
	placements map[placementID]placement

	receiving int // the ID of the image whose chunks are coming, or 0
	file      []byte
}

type placementID struct{ image, placement int }

type placement struct {
	part image.Rectangle
	at   image.Point
}

func (k *kittyImages) apply(command string, cursor, char image.Point) error {
	control, payload, _ := strings.Cut(command, ";")
	keys := map[string]string{}
	for pair := range strings.SplitSeq(control, ",") {
		key, value, _ := strings.Cut(pair, "=")
		keys[key] = value
	}
	n := func(key string) int { n, _ := strconv.Atoi(keys[key]); return n }
	id := placementID{n("i"), n("p")}
	switch action := keys["a"]; {
	case n("q") != 2 || len(payload) > 4096:
	case action == "t" && n("f") == 100 && k.receiving == 0:
		k.receiving, k.file = id.image, nil
		return k.receive(payload, n("m") == 0)
	case action == "" && k.receiving != 0:
		return k.receive(payload, n("m") == 0)
	case action == "p" && n("C") == 1 && k.images[id.image] != nil && id.placement > 0 && n("X") < char.X && n("Y") < char.Y:
		part := k.images[id.image].Rect
		if n("w") > 0 {
			part = image.Rect(n("x"), n("y"), n("x")+n("w"), n("y")+n("h"))
		}
		k.placements[id] = placement{part, cursor.Add(image.Pt(n("X"), n("Y")))}
		return nil
	case action == "d" && keys["d"] == "i" && id.placement > 0:
		delete(k.placements, id)
		return nil
	case action == "d" && keys["d"] == "I":
		k.free(id.image)
		return nil
	case action == "d" && keys["d"] == "A":
		for id := range k.placements {
			k.free(id.image)
		}
		return nil
	}
	return fmt.Errorf("the graphics command %q", control)
}

func (k *kittyImages) receive(payload string, last bool) (err error) {
	if k.file, err = base64.StdEncoding.AppendDecode(k.file, []byte(payload)); err != nil || !last {
		return err
	}
	decoded, err := png.Decode(bytes.NewReader(k.file))
	if err != nil {
		return err
	}
	img := image.NewRGBA(decoded.Bounds())
	draw.Draw(img, img.Rect, decoded, image.Point{}, draw.Src)
	k.free(k.receiving)
	k.images[k.receiving], k.receiving = img, 0
	return nil
}

func (k *kittyImages) free(imageID int) {
	delete(k.images, imageID)
	maps.DeleteFunc(k.placements, func(id placementID, _ placement) bool { return id.image == imageID })
}

func (k *kittyImages) draw(screen *image.RGBA) {
	for id, p := range k.placements {
		draw.Draw(screen, p.part.Sub(p.part.Min).Add(p.at), k.images[id.image], p.part.Min, draw.Src)
	}
}
