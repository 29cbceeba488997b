package config

import "github.com/px64/px64/assets"

// RGB returns the sixteen colours that the setting stands for.
func (p Palette) RGB() assets.Palette {
	palette := assets.CGA()
	copy(palette[:], p.Colors)
	return palette
}
