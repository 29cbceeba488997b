package logic

// A Word is an unsigned number, least significant bit first.
type Word []Lit

// Constant returns the low width bits of value.
func Constant(value uint64, width int) Word {
	w := make(Word, width)
	for i := range w {
		w[i] = False.NotIf(value>>i&1 != 0)
	}
	return w
}

// Bit returns bit i, which is false beyond the width.
func (w Word) Bit(i int) Lit {
	if i < len(w) {
		return w[i]
	}
	return False
}

// Resize returns w cut or extended with zeros to a width.
func (w Word) Resize(width int) Word {
	resized := make(Word, width)
	copy(resized, w)
	return resized
}

// Not returns w with every bit inverted.
func (w Word) Not() Word { return Bitwise(w, nil, func(a, _ Lit) Lit { return a.Not() }) }

// Bitwise applies op to each pair of bits. The result is as wide as the wider word.
func Bitwise(a, b Word, op func(a, b Lit) Lit) Word {
	result := make(Word, max(len(a), len(b)))
	for i := range result {
		result[i] = op(a.Bit(i), b.Bit(i))
	}
	return result
}

// Choose returns then if condition is true, and else otherwise.
func Choose(g *Graph, condition Lit, then, otherwise Word) Word {
	return Bitwise(then, otherwise, func(a, b Lit) Lit { return g.Mux(condition, a, b) })
}

// Select returns choices[index], or 0 if there are too few.
func Select(g *Graph, index Word, choices []Word) Word {
	for _, bit := range index {
		var halved []Word
		for i := 0; i < len(choices); i += 2 {
			var odd Word
			if i+1 < len(choices) {
				odd = choices[i+1]
			}
			halved = append(halved, Choose(g, bit, odd, choices[i]))
		}
		choices = halved
	}
	return choices[0]
}

// Add returns a + b + carry, which is one bit wider than the wider word.
func Add(g *Graph, a, b Word, carry Lit) Word {
	sum := Bitwise(a, b, func(a, b Lit) (bit Lit) {
		bit, carry = fullAdder(g, a, b, carry)
		return bit
	})
	return append(sum, carry)
}

// fullAdder adds three bits. The path from c is the shortest.
func fullAdder(g *Graph, a, b, c Lit) (sum, carry Lit) {
	differ := g.Xor(a, b)
	if c == True {
		return differ.Not(), g.Or(a, b)
	}
	return g.Xor(differ, c), g.Or(g.And(a, b), g.And(differ, c))
}

// Subtract returns a - b, with one more bit that is true if b is the greater.
func Subtract(g *Graph, a, b Word) Word {
	width := max(len(a), len(b))
	difference := Add(g, a, b.Resize(width).Not(), True)
	difference[width] = difference[width].Not()
	return difference
}

// Multiply returns a * b, which is as wide as both together. It is an array of
// carry-save adders, in which every wire but the operands' is short.
func Multiply(g *Graph, a, b Word) Word {
	var product Word
	sums, carries := make(Word, len(a)), make(Word, len(a))
	for _, bit := range b {
		for i := range a {
			sums[i], carries[i] = fullAdder(g, g.And(a[i], bit), sums.Bit(i+1), carries[i])
		}
		product = append(product, sums[0])
	}
	return append(product, Add(g, sums[1:], carries, False)[:len(a)]...)
}
