package msg

import "strings"

// Answer returns the overhaul's transform of the challenge under a password. It
// shows that the password is known; it is not encryption.
func (c Challenge) Answer(password string) Answer {
	data := Answer(c)
	at, rotation := 0, 1
	for i, b := range []byte(strings.Repeat(password, 5)) {
		for bit := range 8 {
			other := (at + i + 1) & 31
			if b>>bit&1 != 0 {
				data[at], data[other] = data[other], data[at]
			} else {
				data[at] += data[other]
			}
			at = (at + i + 2) & 31
		}
		at = (at + 1) & 31
		data = plusRotated(data, rotation)
		rotation += i + 1
	}
	return data
}

// plusRotated adds to a 256-bit little-endian number itself rotated right.
func plusRotated(n Answer, by int) (sum Answer) {
	bytes, bits := by/8, by%8
	carry := 0
	for i := range n {
		pair := int(n[(i+bytes)&31]) | int(n[(i+bytes+1)&31])<<8
		carry += int(n[i]) + pair>>bits&0xFF
		sum[i], carry = byte(carry), carry>>8
	}
	return sum
}
