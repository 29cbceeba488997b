package term

import (
	"bytes"
	"strings"
	"testing"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/px64/px64/internal/termtest"
	"github.com/px64/px64/world"
)

func TestATviewApplicationRunsOnAScreen(t *testing.T) {
	terminal, tty := open(t, Profile{})
	app, name := tview.NewApplication(), tview.NewInputField().SetLabel("Name")
	form := tview.NewForm().AddFormItem(name).AddButton("Done", app.Stop)
	ended := make(chan error)
	go func() { ended <- app.SetScreen(terminal.Canvas().Screen()).SetRoot(form, true).Run() }()
	tty.Type("zoë世")
	tty.Await(t, "Name zoë世", "Done")
	tty.Type("\t\r")
	if err := <-ended; err != nil || name.GetText() != "zoë世" {
		t.Errorf("the form ended with %q, %v", name.GetText(), err)
	}
}

func TestAScreenDrawsWithinItsCanvas(t *testing.T) {
	var frame Frame
	c := frame.Clear(world.Pt(9, 2))
	s := c.Sub(1, 1, 7, 1).Screen()
	s.Fill('.', tcell.StyleDefault)
	s.LockRegion(5, 0, 1, 1, true)
	s.PutStrStyled(0, 0, "e\u0301\x1b世abcdef", Style{Yellow, PanelBg}.Reversed().Tcell().Reverse(true))
	for x := range 7 { // as tview's Table does
		text, style, _ := s.Get(x, 0)
		s.Put(x, 0, text, style)
	}
	if got, want := frame.String(), "\n e\u0301世ab.d\n"; got != want || c.At(1, 1).Style != (Style{Yellow, PanelBg}) {
		t.Errorf("drew %q in %v, want %q", got, c.At(1, 1).Style, want)
	}
}

func TestAScreenUndoesItsSettingsOnClose(t *testing.T) {
	var sent bytes.Buffer
	tty := termtest.NewTty(4, 1)
	tty.Output = &sent
	terminal, err := New(tty, Profile{})
	if err != nil {
		t.Fatal(err)
	}
	s := terminal.Canvas().Screen()
	s.SetTitle("a\x1b\\b")
	s.SetTitle("c")
	s.SetCursorStyle(tcell.CursorStyleSteadyBar)
	s.SetClipboard([]byte("hi"))
	_ = s.Beep()
	terminal.Close()
	got := strings.ReplaceAll(sent.String(), statusQuery, "") // one follows the first write, wherever that ends
	if want := "\x1b[22;2t\x1b]2;a\\b\x1b\\\x1b]2;c\x1b\\\x1b[6 q\x1b]52;c;aGk=\x1b\\\a"; !strings.Contains(got, want) ||
		!strings.Contains(got, "\x1b[23;2t\x1b[0 q") {
		t.Errorf("sent %q", &sent)
	}
}
