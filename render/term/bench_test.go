package term

import (
	"math/rand/v2"
	"testing"

	"github.com/gdamore/tcell/v2"
	"github.com/gdamore/tcell/v2/terminfo"

	"github.com/px64/px64/assets"
	"github.com/px64/px64/internal/termtest"
	"github.com/px64/px64/world"
)

// BenchmarkFrame sends the same 200 by 50 frames, in 256 colours, through the
// painter and through tcell's own Screen. In the busy ones a third of the world's cells
// are wires that each switch on or off in every frame; the still ones are all alike.
// Both sides start from a finished Frame, so tcell's time includes SetContent.
func BenchmarkFrame(b *testing.B) {
	size := world.Pt(200, 50)
	var busy [2]Frame
	for i := range busy {
		c, random := busy[i].Clear(size), rand.New(rand.NewPCG(1, 2))
		for p := range world.Area(0, 0, size.X/2, size.Y).Points() {
			if n := random.IntN(6); n < 2 {
				c.Print(2*p.X, p.Y, "──", Style{Fg: [2]Color{Red, LightRed}[(n+i)%2]})
			}
		}
	}
	run := func(name string, show func(*Frame), sent *int) {
		for count, kind := range []string{"still", "busy"} {
			b.Run(kind+"/"+name, func(b *testing.B) {
				show(&busy[0])
				*sent = 0
				for i := 1; b.Loop(); i++ {
					show(&busy[i%(count+1)])
				}
				b.ReportMetric(float64(*sent)/float64(b.N), "bytes/frame")
			})
		}
	}

	var sent int
	var out []byte
	p := painter{sgr: newSGRTable(Colors256, assets.CGA())}
	run("painter", func(f *Frame) { out = p.paint(out[:0], f); sent += len(out) }, &sent)

	tty := termtest.NewTty(size.X, size.Y)
	tty.Output = writerFunc(func(data []byte) (int, error) { sent += len(data); return len(data), nil })
	info, err := terminfo.LookupTerminfo("xterm-256color")
	if err != nil {
		b.Fatal(err)
	}
	b.Setenv("TCELL_TRUECOLOR", "disable")
	b.Setenv("LC_ALL", "en_US.UTF-8")
	screen, err := tcell.NewTerminfoScreenFromTtyTerminfo(tty, info)
	if err != nil {
		b.Fatal(err)
	}
	if err := screen.Init(); err != nil {
		b.Fatal(err)
	}
	defer screen.Fini()
	run("tcell", func(f *Frame) {
		for i, cell := range f.cells {
			screen.SetContent(i%size.X, i/size.X, cell.Rune, nil, cell.Tcell())
		}
		screen.Show()
	}, &sent)
}
