package expr

import (
	"errors"
	"math/bits"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/px64/px64/world/forge/internal/logic"
)

type kind uint8

const (
	symbol kind = iota
	name
	number
	endOfStatement
)

type token struct {
	kind kind
	text string
	at   logic.Position
}

func (t token) String() string {
	if t.kind == endOfStatement {
		return "the end of the statement"
	}
	return strconv.Quote(t.text)
}

// symbolAt returns the operator or bracket that text starts with, or "".
func symbolAt(text string) string {
	for s := range strings.FieldsSeq("== != <= >= << >> && || = < > & | ^ ~ ! + - * ? : , ( ) [ ] { }") {
		if strings.HasPrefix(text, s) {
			return s
		}
	}
	return ""
}

func inName(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// scan splits a source into tokens. A line's end ends a statement, unless it is within
// brackets or follows an operator. The last token ends one too.
func scan(file string, lines []string) ([]token, error) {
	var tokens []token
	at, depth := logic.Position{File: file}, 0
	for _, line := range lines {
		at.Line++
		for line = strings.TrimSpace(line); line != "" && line[0] != '#' && !strings.HasPrefix(line, "//"); {
			t, length, err := scanToken(line, at)
			if err != nil {
				return nil, err
			}
			if t.kind == symbol {
				depth += strings.Count("([{", t.text) - strings.Count(")]}", t.text)
			}
			tokens, line = append(tokens, t), strings.TrimSpace(line[length:])
		}
		if n := len(tokens) - 1; n >= 0 && depth <= 0 && (tokens[n].kind != symbol || strings.Contains(")]}", tokens[n].text)) {
			tokens = append(tokens, token{kind: endOfStatement, at: at})
		}
	}
	if len(tokens) > 0 {
		at = tokens[len(tokens)-1].at
	}
	return append(tokens, token{kind: endOfStatement, at: at}), nil
}

func scanToken(text string, at logic.Position) (t token, length int, err error) {
	first, _ := utf8.DecodeRuneInString(text)
	switch s := symbolAt(text); {
	case first == ';':
		return token{endOfStatement, ";", at}, 1, nil
	case s != "":
		return token{symbol, s, at}, len(s), nil
	case first == utf8.RuneError:
		return t, 0, at.Errorf("the text is not UTF-8: save the file as UTF-8 or UTF-16")
	case !inName(first):
		return t, 0, at.Errorf("unexpected character %q", first)
	case first >= '0' && first <= '9':
		length = len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool { return inName(r) || r == '\'' }))
		return token{number, text[:length], at}, length, nil
	}
	word := text[:len(text)-len(strings.TrimLeftFunc(text, inName))]
	switch strings.ToLower(word) {
	case "and":
		return token{symbol, "&", at}, len(word), nil
	case "or":
		return token{symbol, "|", at}, len(word), nil
	case "xor":
		return token{symbol, "^", at}, len(word), nil
	case "not":
		return token{symbol, "~", at}, len(word), nil
	}
	return token{name, word, at}, len(word), nil
}

// parseNumber reads 10, 0xA or 0b1010, which have as few bits as they need, or 8'd10, 8'hA or 8'b1010, which have 8.
func parseNumber(text string) (logic.Word, error) {
	text = strings.ToLower(strings.ReplaceAll(text, "_", ""))
	bases := map[string]int{"b": 2, "d": 10, "h": 16, "0b": 2, "0x": 16}
	size, digits, sized := strings.Cut(text, "'")
	base := 10
	switch {
	case sized && digits != "" && bases[digits[:1]] != 0:
		base, digits = bases[digits[:1]], digits[1:]
	case sized:
		digits = ""
	case len(text) > 2 && bases[text[:2]] != 0:
		base, digits = bases[text[:2]], text[2:]
	default:
		digits = text
	}
	value, err := strconv.ParseUint(digits, base, 64)
	if err != nil {
		return nil, errors.New("is not a number of up to 64 bits, such as 10, 0xA, 0b1010 or 8'd10")
	}
	width := max(bits.Len64(value), 1)
	if sized {
		needed := width
		if width, err = strconv.Atoi(size); err != nil || width < needed || width > maxWidth {
			return nil, errors.New("does not fit the width that it states, or that is over " + strconv.Itoa(maxWidth))
		}
	}
	return logic.Constant(value, width), nil
}
