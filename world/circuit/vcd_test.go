package circuit_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/px64/px64/world"
	"github.com/px64/px64/world/circuit"
)

// recordSwitch returns the VCD of a wire's end from step 100, and of its gate from step 103.
func recordSwitch(t *testing.T) string {
	w := build(t, world.Classic, "A_>--Q")
	var probes circuit.Probes
	must(t, probes.Toggle(w, world.Pt(4, 0)))
	for step := range int64(10) {
		switch step {
		case 1:
			must(t, w.Place(world.Pt(1, 0), world.Wall))
		case 3:
			must(t, probes.Toggle(w, world.Pt(2, 0)))
		case 5:
			must(t, w.Place(world.Pt(1, 0), world.Plate))
		}
		w.Step(1)
		probes.Sample(100+step, w.Charge)
	}
	var vcd strings.Builder
	must(t, probes.WriteVCD(&vcd))
	return vcd.String()
}

// vcdGrammar is the part of the syntax in IEEE 1364 that a dump of wires may use.
var vcdGrammar = regexp.MustCompile(strings.NewReplacer("CHANGE", `(?:[01xz][!-~]+|b[01xz]+ [!-~]+) `, "\n", "").Replace(`
^(?:\$(?:version|comment|date) [^$]*\$end |\$timescale (?:1|10|100) ?[munpf]?s \$end |\$scope module \w+ \$end |\$upscope \$end |
\$var wire \d+ [!-~]+ [A-Za-z_]\w* (?:\[\d+:\d+\] )?\$end )+\$enddefinitions \$end (?:#\d+ |CHANGE|\$dumpvars (?:CHANGE)+\$end )+$`))

func TestVCD(t *testing.T) {
	tokens := strings.Join(strings.Fields(recordSwitch(t)), " ") + " "
	if !vcdGrammar.MatchString(tokens) {
		t.Errorf("this is not VCD: %s", tokens)
	}
	for _, want := range []string{
		"$var wire 1 A Q $end $var wire 1 B pnand_1 $end",
		"#0 $dumpvars 0A b0 k xB bx l $end #3 1A b1101 k 1B b1111 l #5 0B b0 l #7 0A b0 k #10 ",
	} {
		if !strings.Contains(tokens, want) {
			t.Errorf("%s\nlacks %s", tokens, want)
		}
	}
}

func TestGTKWaveReadsTheVCD(t *testing.T) {
	if _, err := exec.LookPath("vcd2fst"); err != nil {
		t.Skip("GTKWave's vcd2fst is not installed")
	}
	vcd, fst := filepath.Join(t.TempDir(), "a.vcd"), filepath.Join(t.TempDir(), "a.fst")
	must(t, os.WriteFile(vcd, []byte(recordSwitch(t)), 0o666))
	must(t, exec.Command("vcd2fst", vcd, fst).Run())
	back, err := exec.Command("fst2vcd", fst).Output()
	must(t, err)
	for _, want := range []string{" pnand_1 $end", " Q [3:0] $end", "#3\n", "b1101 ", "#7\n"} {
		if !strings.Contains(string(back), want) {
			t.Errorf("GTKWave read\n%s\nwhich lacks %q", back, want)
		}
	}
}

func TestProbeNamesAndLimits(t *testing.T) {
	w := build(t, world.Overhaul, "Q---------Q")
	var probes circuit.Probes
	for x := 1; x <= 9; x++ {
		if err := probes.Toggle(w, world.Pt(x, 0)); (err != nil) != (x == 9) {
			t.Errorf("probe %d: %v", x, err)
		}
	}
	for name, valid := range map[string]bool{"clk": true, "": false, "Q": false, "two words": false, "1st": false, "$end": false, "é": false} {
		if err := probes.Rename(probes.List()[1], name); (err == nil) != valid {
			t.Errorf("the name %q gave %v", name, err)
		}
	}
}
