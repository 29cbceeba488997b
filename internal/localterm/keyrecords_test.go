package localterm

import "testing"

func TestKeyRecordsTypeOnlyAsTheyGoDown(t *testing.T) {
	for want, records := range map[string][]keyRecord{
		"d":   {{down: 1, count: 1, key: 'D', char: 'd'}, {count: 1, key: 'D', char: 'd'}},
		"ццц": {{down: 1, count: 3, key: 'W', char: 'ц'}},
		"😀":   {{down: 1, char: 0xD83D}, {char: 0xD83D}, {down: 1, char: 0xDE00}, {char: 0xDE00}},
		"":    {{down: 1, count: 1, key: 0x10, scan: 42}},
		"é":   {{key: 0x12, char: 'é'}},
		"\x1b[38;72;0;1;256;1_\x1b[38;72;0;0;256;1_": {{down: 1, count: 1, key: 38, scan: 72, state: 256}, {count: 1, key: 38, scan: 72}},
	} {
		var e keyEncoder
		var got []byte
		for _, r := range records {
			got = e.append(got, r)
		}
		if string(got) != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
