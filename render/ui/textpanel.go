package ui

// A TextPanel is a panel in which characters may be text. While they are, give it
// the character that a key types, and not the Latin key that it stands for.
type TextPanel interface {
	Panel
	TakesText() bool
}

// TakesText implements [TextPanel].
func (*Prompt) TakesText() bool { return true }

// TakesText implements [TextPanel].
func (*ChatInput) TakesText() bool { return true }

// TakesText implements [TextPanel].
func (*Picker) TakesText() bool { return true }
