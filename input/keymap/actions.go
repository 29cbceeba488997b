package keymap

import "slices"

// An Action is something that a key can do. Its value is its name in the settings file.
type Action string

// The actions. [Groups] says what each does.
const (
	WalkWest      Action = "walk_west"
	WalkEast      Action = "walk_east"
	WalkNorth     Action = "walk_north"
	WalkSouth     Action = "walk_south"
	WalkNorthWest Action = "walk_northwest"
	WalkNorthEast Action = "walk_northeast"
	WalkSouthWest Action = "walk_southwest"
	WalkSouthEast Action = "walk_southeast"
	WalkToCursor  Action = "walk_to_cursor"
	WalkTool      Action = "walk_tool"
	Map           Action = "map"
	Respawn       Action = "respawn"
	UndoTeleport  Action = "undo_teleport"

	ShootWest  Action = "shoot_west"
	ShootEast  Action = "shoot_east"
	ShootNorth Action = "shoot_north"
	ShootSouth Action = "shoot_south"

	CursorWest  Action = "cursor_west"
	CursorEast  Action = "cursor_east"
	CursorNorth Action = "cursor_north"
	CursorSouth Action = "cursor_south"
	LeapWest    Action = "leap_west"
	LeapEast    Action = "leap_east"
	LeapNorth   Action = "leap_north"
	LeapSouth   Action = "leap_south"

	Use        Action = "use"
	Erase      Action = "erase"
	Pick       Action = "pick"
	Blocks     Action = "blocks"
	Characters Action = "characters"
	Colors     Action = "colours"
	Recent     Action = "recent"
	Rotate     Action = "rotate"
	Undo       Action = "undo"
	Redo       Action = "redo"

	Tools          Action = "tools"
	Wire           Action = "wire"
	Pen            Action = "pen"
	Line           Action = "line"
	Rectangle      Action = "rectangle"
	SolidRectangle Action = "solid_rectangle"
	Fill           Action = "fill"
	Text           Action = "text"
	Repaint        Action = "repaint"
	Select         Action = "select"
	Copy           Action = "copy"
	Cut            Action = "cut"
	Paste          Action = "paste"
	Mirror         Action = "mirror"
	Flip           Action = "flip"
	Blueprints     Action = "blueprints"
	SaveBlueprint  Action = "save_blueprint"

	Challenges   Action = "challenges"
	Check        Action = "check"
	Switch       Action = "switch"
	TruthTable   Action = "truth_table"
	Inspect      Action = "inspect"
	FunctionView Action = "function_view"
	Probe        Action = "probe"
	NameProbe    Action = "name_probe"
	SaveTraces   Action = "save_traces"
	ClearProbes  Action = "clear_probes"
	Pause        Action = "pause"
	Step         Action = "step"
	StepBack     Action = "step_back"
	Faster       Action = "faster"
	Slower       Action = "slower"

	Chat      Action = "chat"
	Command   Action = "command"
	Players   Action = "players"
	Details   Action = "details"
	Help      Action = "help"
	Back      Action = "back"
	Menu      Action = "menu"
	Graphics  Action = "graphics"
	ZoomIn    Action = "zoom_in"
	ZoomOut   Action = "zoom_out"
	CellWidth Action = "cell_width"
	Mute      Action = "mute"
	Quieter   Action = "quieter"
	Louder    Action = "louder"
	Picture   Action = "picture"
	Record    Action = "record"
	Redraw    Action = "redraw"
)

// An Entry is a line of the help: one action, or one in four directions.
type Entry struct {
	Help    string
	Actions []Action
	keys    []string // for each action, its default keys with spaces between
}

// A Group is a section of the help.
type Group struct {
	Title   string
	Entries []Entry
}

func one(action Action, keys, help string) Entry {
	return Entry{help, []Action{action}, []string{keys}}
}

// EntryOf returns the line of the help that describes an action, or the zero Entry.
func EntryOf(action Action) Entry {
	for _, group := range Groups() {
		for _, entry := range group.Entries {
			if slices.Contains(entry.Actions, action) {
				return entry
			}
		}
	}
	return Entry{}
}

// Groups lists every action with its line of help, in the order of the help page.
func Groups() []Group {
	return []Group{
		{"Getting around", []Entry{
			{"walk, and push", []Action{WalkNorth, WalkWest, WalkSouth, WalkEast}, []string{"w up", "a left", "s down", "d right"}},
			{"walk diagonally", []Action{WalkNorthWest, WalkNorthEast, WalkSouthWest, WalkSouthEast}, []string{"home", "pgup", "end", "pgdn"}},
			one(WalkToCursor, "g", "walk to the cursor"),
			one(WalkTool, "G", "click to walk"),
			one(Map, "m", "map"),
			one(Respawn, "ctrl+g", "go to the spawn"),
			one(UndoTeleport, "ctrl+o `", "undo a teleport"),
			{"shoot (classic rules)", []Action{ShootNorth, ShootWest, ShootSouth, ShootEast}, []string{"W", "A", "S", "D"}},
		}},
		{"Building", []Entry{
			{"move the cursor", []Action{CursorNorth, CursorWest, CursorSouth, CursorEast},
				[]string{"i shift+up", "j shift+left", "k shift+down", "l shift+right"}},
			{"move it five cells", []Action{LeapNorth, LeapWest, LeapSouth, LeapEast}, []string{"I", "J", "K", "L"}},
			one(Use, "space", "place, or use the tool"),
			one(Erase, "x delete backspace", "erase"),
			one(Pick, "e", "pick up this block"),
			one(Blocks, "b", "choose a block"),
			one(Characters, "c", "choose a character"),
			one(Colors, "C", "choose colours"),
			one(Recent, "h", "recent blocks"),
			one(Rotate, "r", "turn a gate or a paste"),
			one(Undo, "u", "undo"),
			one(Redo, "U ctrl+y", "redo"),
		}},
		{"Tools", []Entry{
			one(Tools, ";", "list the tools"),
			one(Wire, "H ,", "wire, routed for you"),
			one(Pen, "_", "pen down, or up"),
			one(Line, "n", "line"),
			one(Rectangle, "o", "rectangle"),
			one(SolidRectangle, "O", "solid rectangle"),
			one(Fill, "f", "fill an enclosed area"),
			one(Text, "T", "type into the world"),
			one(Repaint, "N", "repaint, keeping type"),
			one(Select, "v", "select"),
			one(Copy, "y", "copy"),
			one(Cut, "X ctrl+x", "cut"),
			one(Paste, "p ctrl+v", "paste"),
			one(Mirror, "R", "mirror east for west"),
			one(Flip, "F", "flip north for south"),
			one(Blueprints, "B", "blueprints"),
			one(SaveBlueprint, "ctrl+s", "save as a blueprint"),
		}},
		{"Circuits", []Entry{
			one(Challenges, "Q", "challenges, or the goal"),
			one(Check, "!", "check the challenge"),
			one(Switch, "E", "flip a switch"),
			one(TruthTable, "Y", "truth table"),
			one(Inspect, "z", "inspector"),
			one(FunctionView, "Z", "view by function"),
			one(Probe, ".", "pin or unpin a probe"),
			one(NameProbe, ":", "name a probe"),
			one(SaveTraces, "<", "save traces as VCD"),
			one(ClearProbes, ">", "unpin every probe"),
			one(Pause, "P", "pause your own world"),
			one(Step, "]", "step one tick"),
			one(StepBack, "[", "step one tick back"),
			one(Faster, "+ = f6", "faster, or zoom map in"),
			one(Slower, "- f5", "slower, or zoom out"),
		}},
		{"Everything else", []Entry{
			one(Chat, "t enter", "chat"),
			one(Command, "/", "command"),
			one(Players, "tab", "who is here"),
			one(Details, "f3 ctrl+d", "connection details"),
			one(Help, "? f1", "this help"),
			one(Back, "esc", "cancel, or the menu"),
			one(Menu, "q f10", "menu: join, name, quit"),
			one(Graphics, "V", "pictures or text"),
			one(ZoomIn, "}", "zoom in"),
			one(ZoomOut, "{", "zoom out"),
			one(CellWidth, `\`, "square or narrow cells"),
			one(Mute, "M", "sound on or off"),
			one(Quieter, "( f7", "quieter"),
			one(Louder, ") f8", "louder"),
			one(Picture, "ctrl+p f2", "take a picture"),
			one(Record, "ctrl+r", "record, or stop"),
			one(Redraw, "ctrl+l", "redraw the screen"),
		}},
	}
}
