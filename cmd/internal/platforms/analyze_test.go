//go:build platforms

package platforms

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"testing"
)

// comparison walks two JSON values, which must agree in all but the last digits of their numbers.
type comparison struct {
	numbers int
	// worst is the largest difference, as a share of the number or of 1.
	worst      float64
	worstAt    string
	mismatches []string
}

func (c *comparison) walk(path string, got, want any) {
	same := false
	switch want := want.(type) {
	case map[string]any:
		got, ok := got.(map[string]any)
		same = ok && len(got) == len(want)
		for key := range want {
			c.walk(path+"."+key, got[key], want[key])
		}
	case []any:
		got, ok := got.([]any)
		same = ok && len(got) == len(want)
		for i := range min(len(got), len(want)) {
			c.walk(fmt.Sprintf("%s[%d]", path, i), got[i], want[i])
		}
	case float64:
		got, ok := got.(float64)
		if off := math.Abs(got-want) / max(1, math.Abs(want)); off > c.worst {
			c.worst, c.worstAt = off, path
		}
		c.numbers, same = c.numbers+1, ok
	default:
		same = got == want
	}
	if !same {
		c.mismatches = append(c.mismatches, fmt.Sprintf("%s: %.80s against %.80s", path, fmt.Sprint(got), fmt.Sprint(want)))
	}
}

func TestAnalyzeAgreesWithLinuxOnAmd64(t *testing.T) {
	for name, build := range map[string]struct {
		analyze   func(t *testing.T, path string) ([]byte, error)
		tolerance float64
	}{
		"windows": {func(t *testing.T, path string) ([]byte, error) {
			return onWindows(t, "analyze", dos(path), "--format", "json")
		}, 0},
		// This processor rounds a product and a sum once, and has its own exponential.
		"arm64": {func(t *testing.T, path string) ([]byte, error) {
			need(t, "qemu-aarch64", "qemu-user")
			return printed(exec.Command("qemu-aarch64", must(armProgram())(t), "analyze", path, "--format", "json"))
		}, 1e-9},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, patient := range [][]string{{"--patient", "cardioinhibitory"}, {"--patient", "vasodepressor"}, {"--patient", "pots"}} {
				var got, want any
				recording := simulated(t, patient...)
				check(t, json.Unmarshal(must(build.analyze(t, recording))(t), &got))
				check(t, json.Unmarshal(onLinux(t, "analyze", recording, "--format", "json"), &want))
				var c comparison
				c.walk("", got, want)
				t.Logf("%v: %d numbers, which differ by at most %.2g %s", patient, c.numbers, c.worst, c.worstAt)
				if c.numbers < 1000 || c.worst > build.tolerance || len(c.mismatches) > 0 {
					t.Errorf("%v does not agree to %g: %q", patient, build.tolerance, c.mismatches)
				}
			}
		})
	}
}
