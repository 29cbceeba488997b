package logic

import (
	"fmt"
	"testing"
)

func TestDecimalLightsTheDigitsOfEveryNumber(t *testing.T) {
	shapes := map[rune]string{
		'0': "abcdef", '1': "bc", '2': "abdeg", '3': "abcdg", '4': "bcfg",
		'5': "acdfg", '6': "acdefg", '7': "abc", '8': "abcdefg", '9': "abcdfg",
	}
	for width := 1; width <= 16; width++ {
		c, number := &Circuit{Graph: NewGraph()}, make(Word, width)
		for i := range number {
			number[i] = c.Graph.Variable()
			c.Inputs = append(c.Inputs, Port{Lit: number[i]})
		}
		c = c.WithDisplay(number)
		e, inputs := NewEvaluator(c), make([]bool, width)
		for n := 1<<width - 1; n >= 0; n -= 1 + n/200 {
			for i := range inputs {
				inputs[i] = n>>i&1 != 0
			}
			segments := e.Step(inputs)
			for place, digit := range fmt.Sprintf("%*d", len(c.Display), n) {
				lit := ""
				for i, name := range "abcdefg" {
					if segments[7*place+i] {
						lit += string(name)
					}
				}
				if lit != shapes[digit] {
					t.Fatalf("%d in %d bits lights %q in place %d", n, width, lit, place)
				}
			}
		}
	}
}
