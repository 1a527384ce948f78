package phrase

import "testing"

func TestPhrases(t *testing.T) {
	for got, want := range map[string]string{
		Count(0, "gap"): "0 gaps", Count(1, "gap"): "1 gap", Count(2, "bad line"): "2 bad lines",
		Printable("ń 王\x1b[2J\n"): "ń 王 [2J ",
	} {
		if got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}
