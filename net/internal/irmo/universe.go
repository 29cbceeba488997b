package irmo

import (
	"encoding/binary"
	"hash/crc32"
)

// A Universe is what one end of a connection may send. A class or a method goes
// by its index, so there are at most 256 of each.
type Universe struct {
	Classes []Class
	Methods []Method
	// Optional is how many of the last methods are left out of the hash, so that an
	// end without them still connects. They may be called only on an end that has them.
	Optional int
}

// A Class is a kind of object. It has at most 64 variables.
type Class struct {
	Name string
	Vars []Field
}

// A Method is a kind of call.
type Method struct {
	Name string
	Args []Field
	// Urgent calls are repeated at once, without waiting to learn of a loss.
	Urgent bool
	// Batch calls each stand for many, so copies of them would be most of the traffic.
	// They are repeated only on a path that has lately lost something.
	Batch bool
}

// A Field is a variable or an argument.
type Field struct {
	Name string
	Type Type
}

// Hash returns the number by which two ends check that they have the same
// table. It is 0 for the empty universe alone.
func (u *Universe) Hash() uint32 {
	if len(u.Classes) == 0 && len(u.Methods) == 0 {
		return 0
	}
	var b []byte
	describe := func(kind Kind, name string, fields []Field) {
		b = String.append(append(b, byte(kind)), Text(name))
		b = binary.BigEndian.AppendUint16(b, uint16(len(fields)))
		for _, f := range fields {
			b = String.append(append(b, byte(f.Type)), Text(f.Name))
		}
	}
	for _, c := range u.Classes {
		describe(New, c.Name, c.Vars)
	}
	for _, m := range u.Methods[:len(u.Methods)-u.Optional] {
		describe(Call, m.Name, m.Args)
	}
	return max(crc32.ChecksumIEEE(b), 1)
}
