package logic

import "strconv"

// A Digit is the seven segments of a display: top, upper right, lower right, bottom,
// lower left, upper left and middle.
type Digit [7]Lit

// Decimal returns the digits that show a number, most significant first, with
// leading zeros dark.
func Decimal(g *Graph, number Word) []Digit {
	largest := 1<<len(number) - 1
	digits := make([]Digit, len(strconv.Itoa(largest)))
	for i := len(digits) - 1; i >= 0; i-- {
		lit := True
		if i < len(digits)-1 {
			lit = g.Any(number)
		}
		var digit Word
		number, digit = divideByTen(g, number, largest)
		digits[i] = segments(g, digit, min(largest, 9), lit)
		largest /= 10
	}
	return digits
}

// divideByTen is long division of a number that is at most largest.
func divideByTen(g *Graph, number Word, largest int) (quotient, remainder Word) {
	if largest < 10 {
		return nil, number.Resize(4)
	}
	quotient, remainder = make(Word, len(number)), make(Word, 3)
	for i := len(number) - 1; i >= 1; i-- { // half the number is divided by five
		partial := append(Word{number[i]}, remainder...)
		if largest>>i < 5 {
			remainder = partial[:3]
			continue
		}
		result := tabulate(g, partial, min(largest>>i, 9), 4, func(n int) int { return n/5<<3 | n%5 })
		remainder, quotient[i-1] = result[:3], result[3]
	}
	return quotient, append(Word{number[0]}, remainder...)
}

func segments(g *Graph, digit Word, largest int, lit Lit) (d Digit) {
	shapes := [10]int{0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F}
	for i, segment := range tabulate(g, digit, largest, len(d), func(n int) int { return shapes[n] }) {
		d[i] = g.And(segment, lit)
	}
	return d
}

// tabulate returns width bits of f(number), for a number that is at most largest.
func tabulate(g *Graph, number Word, largest, width int, f func(int) int) Word {
	result := make(Word, width)
	for bit := range result {
		var value, care Table
		for row := range 64 {
			if n := row % (1 << len(number)); n <= largest {
				value, care = value|Table(f(n)>>bit&1)<<row, care|1<<row
			}
		}
		result[bit] = FromTable(g, number, value, care)
	}
	return result
}
