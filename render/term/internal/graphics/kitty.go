package graphics

import (
	"bytes"
	"encoding/base64"
	"hash/maphash"
	"image"
	"image/color"
	"image/png"
	"slices"
)

const (
	// KittyQuery asks whether a terminal has the protocol. If so it replies KittyOK.
	KittyQuery = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\"
	KittyOK    = "Gi=31;OK"

	terminator = "\x1b\\"
	maxChunk   = 4096 / 4 * 3 // the bytes whose base64 fits in one command
	spareTiles = 256          // how many the terminal keeps besides those on the screen
)

// Kitty is an [Encoder] for kitty's graphics protocol. It cuts a picture into
// tiles, sends each different tile once, and scrolls by placing them again.
//
// It uses only what konsole has too: no scaling, animation or z-index. IDs are
// reused, because konsole frees an image only when another takes its ID.
type Kitty struct {
	tiles  []*tile // the ID of each is its index plus one
	byHash map[uint64]*tile
	hash   maphash.Hash
	frame  int

	encoder tileEncoder
}

// A tile is an image that the terminal holds.
type tile struct {
	id       int
	hash     uint64
	lastUsed int         // a frame's number
	shown    []placement // the placement ID of each is its index plus one; zero if that ID is free
	wanted   []placement
}

// A placement shows part of a tile, at a screen pixel.
type placement struct {
	part image.Rectangle
	at   image.Point
}

// Draw implements [Encoder].
func (k *Kitty) Draw(out []byte, p *Picture, visible []image.Rectangle) []byte {
	k.frame++
	var bounds image.Rectangle
	for _, r := range visible {
		bounds = bounds.Union(p.pixels(r))
	}
	var parts []image.Rectangle
	grid, side := p.tilesIn(bounds), p.tileSide()*p.Zoom
	for y := grid.Min.Y; y < grid.Max.Y; y++ {
		for x := grid.Min.X; x < grid.Max.X; x++ {
			onScreen := image.Rect(x*side, y*side, (x+1)*side, (y+1)*side).Sub(p.Corner)
			parts = parts[:0]
			for _, r := range visible {
				if part := p.pixels(r).Intersect(onScreen); !part.Empty() {
					parts = AppendJoined(parts, part)
				}
			}
			if len(parts) == 0 {
				continue
			}
			t, isNew := k.find(k.hashTile(p, image.Pt(x, y)), grid.Dx()*grid.Dy()*2+spareTiles)
			if isNew {
				out = appendTransmit(out, t.id, k.encoder.encode(p, onScreen))
			}
			for _, part := range parts {
				t.wanted = append(t.wanted, placement{part.Sub(onScreen.Min), part.Min})
			}
		}
	}
	for _, t := range k.tiles {
		out = t.appendPlacements(out, p.Char, side)
	}
	return out
}

func (k *Kitty) hashTile(p *Picture, index image.Point) uint64 {
	side := p.tileSide()
	k.hash.Reset()
	maphash.WriteComparable(&k.hash, p.Zoom)
	for y := range side {
		k.hash.Write(p.Image.Pix[p.Image.PixOffset(index.X*side, index.Y*side+y):][:side])
	}
	return k.hash.Sum64()
}

// find returns the tile with a hash. If it is new, and the terminal holds limit
// tiles already, it takes the ID of the one that has been off the screen longest.
func (k *Kitty) find(hash uint64, limit int) (t *tile, isNew bool) {
	t, found := k.byHash[hash]
	if !found {
		if len(k.tiles) >= limit {
			t = slices.MinFunc(k.tiles, func(a, b *tile) int { return a.lastUsed - b.lastUsed })
		}
		if t == nil || t.lastUsed >= k.frame-1 {
			t = &tile{id: len(k.tiles) + 1}
			k.tiles = append(k.tiles, t)
		}
		if k.byHash == nil {
			k.byHash = map[uint64]*tile{}
		}
		delete(k.byHash, t.hash)
		t.hash, k.byHash[hash] = hash, t
	}
	t.lastUsed = k.frame
	return t, !found
}

// appendPlacements makes the wanted placements the shown ones. Placing with an ID
// that is in use moves that placement.
func (t *tile) appendPlacements(out []byte, char image.Point, side int) []byte {
	var stale, free []int
	for i, shown := range t.shown {
		switch j := slices.Index(t.wanted, shown); {
		case j >= 0:
			t.wanted = slices.Delete(t.wanted, j, j+1)
		case shown == placement{}:
			free = append(free, i)
		default:
			stale = append(stale, i)
		}
	}
	reusable := append(stale, free...)
	for n, wanted := range t.wanted {
		i := len(t.shown)
		if n < len(reusable) {
			i = reusable[n]
			t.shown[i] = wanted
		} else {
			t.shown = append(t.shown, wanted)
		}
		out = wanted.appendCommand(out, t.id, i+1, char, side)
	}
	for _, i := range stale[min(len(t.wanted), len(stale)):] {
		t.shown[i] = placement{}
		out = append(appendNumber(appendNumber(out, "\x1b_Ga=d,d=i,q=2,i=", t.id), ",p=", i+1), terminator...)
	}
	if t.wanted = t.wanted[:0]; !slices.ContainsFunc(t.shown, func(p placement) bool { return p != placement{} }) {
		t.shown = t.shown[:0]
	}
	return out
}

func (p placement) appendCommand(out []byte, tileID, id int, char image.Point, side int) []byte {
	out = appendMove(out, image.Pt(p.at.X/char.X, p.at.Y/char.Y))
	// C=1 keeps the cursor still, so that nothing scrolls, and q=2 asks for no reply.
	out = appendNumber(appendNumber(out, "\x1b_Ga=p,C=1,q=2,i=", tileID), ",p=", id)
	size := p.part.Size()
	if size == image.Pt(side, side) {
		size = image.Point{}
	}
	for _, option := range [...]struct {
		key   string
		value int
	}{
		{",x=", p.part.Min.X}, {",y=", p.part.Min.Y}, {",w=", size.X}, {",h=", size.Y},
		{",X=", p.at.X % char.X}, {",Y=", p.at.Y % char.Y},
	} {
		if option.value != 0 {
			out = appendNumber(out, option.key, option.value)
		}
	}
	return append(out, terminator...)
}

// appendTransmit gives the terminal a PNG file to hold under an ID.
func appendTransmit(out []byte, id int, file []byte) []byte {
	out = append(appendNumber(out, "\x1b_Ga=t,f=100,i=", id), ',')
	for len(file) > maxChunk {
		out = base64.StdEncoding.AppendEncode(append(out, "q=2,m=1;"...), file[:maxChunk])
		out, file = append(out, terminator+"\x1b_G"...), file[maxChunk:]
	}
	return append(base64.StdEncoding.AppendEncode(append(out, "q=2,m=0;"...), file), terminator...)
}

// Clear implements [Encoder].
func (k *Kitty) Clear(out []byte) []byte {
	out = append(out, "\x1b_Ga=d,d=A,q=2"+terminator...)
	for _, t := range k.tiles { // that frees only the tiles that were on the screen
		out = append(appendNumber(out, "\x1b_Ga=d,d=I,q=2,i=", t.id), terminator...)
	}
	k.tiles, k.byHash = nil, nil
	return out
}

// A tileEncoder makes PNG files, and reuses its memory.
type tileEncoder struct {
	image  image.Paletted
	file   bytes.Buffer
	buffer *png.EncoderBuffer
}

// Get and Put implement [png.EncoderBufferPool].
func (e *tileEncoder) Get() *png.EncoderBuffer  { return e.buffer }
func (e *tileEncoder) Put(b *png.EncoderBuffer) { e.buffer = b }

// encode returns a rectangle of screen pixels as a file, which is valid until the next call.
func (e *tileEncoder) encode(p *Picture, r image.Rectangle) []byte {
	pix := slices.Grow(e.image.Pix[:0], r.Dx()*r.Dy())[:r.Dx()*r.Dy()]
	p.enlarge(pix, r.Dx(), r)
	// With a palette of only the colours in use, most tiles need two or four bits to a pixel.
	var used color.Palette
	var numbers [256]uint8 // each colour's index in used, plus one
	for i, c := range pix {
		if numbers[c] == 0 {
			used = append(used, p.Image.Palette[c])
			numbers[c] = uint8(len(used))
		}
		pix[i] = numbers[c] - 1
	}
	e.image = image.Paletted{Pix: pix, Stride: r.Dx(), Rect: image.Rectangle{Max: r.Size()}, Palette: used}
	e.file.Reset()
	_ = (&png.Encoder{BufferPool: e}).Encode(&e.file, &e.image) // a valid image, written to memory, cannot fail
	return e.file.Bytes()
}
