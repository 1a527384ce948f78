package wavefile

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

var (
	biopacPace     = regexp.MustCompile(`(?i)^([\d.,]+(?:e[-+]?\d+)?) ?(?:(\pL+)/sample|samples/sec(?:ond)?)$`)
	biopacChannels = regexp.MustCompile(`(?i)^(\d{1,3}) channels?$`)
	biopacColumn   = regexp.MustCompile(`(?i)^CH ?\d+$`)
)

// openBIOPAC reads AcqKnowledge's text export. Under the file's name, which is not read, it has the pace,
// the number of channels, a name and a unit for each, a row of titles, and a row of counts.
func openBIOPAC(f *file) (*source, error) {
	const latestPace = 8
	lines := f.firstLines()
	bare := func(i int) string {
		if i >= len(lines) {
			return ""
		}
		return strings.Trim(lines[i].Text, " \t,;\"")
	}
	at := 0
	for !biopacPace.MatchString(bare(at)) || !biopacChannels.MatchString(bare(at+1)) {
		if at++; at > latestPace {
			return nil, nil
		}
	}
	pace := biopacPace.FindStringSubmatch(bare(at))
	rate, _ := text.Number(pace[1])
	if pace[2] != "" {
		rate = samples.RateOf(rate * samples.Seconds(pace[2]))
	}
	n, _ := strconv.Atoi(biopacChannels.FindStringSubmatch(bare(at + 1))[1])
	row := at + 2 + 2*n
	for row < len(lines) && bare(row) == "" {
		row++
	}
	if isSound := n > 0 && n <= samples.MaxSignals && rate > 0 && rate <= samples.MaxRate && row+1 < len(lines); !isSound {
		return nil, errors.New("the BIOPAC header is damaged or cut off: save the graph as text again, with its header")
	}
	l := &samples.Layout{Separator: samples.SeparatorOf(lines[row].Text, f.in), Time: -1, Marker: -1, Rate: rate}
	cells := samples.Cells(lines[row].Text, l.Separator)
	leading := slices.IndexFunc(cells, biopacColumn.MatchString)
	if leading >= 0 {
		row++
	} else {
		leading = max(0, text.Filled(cells)-n)
	}
	if n+leading == 1 && l.Separator == "," {
		l.Separator = "\t" // one column may have decimal commas
	}
	if l.Width = leading + n; leading > 0 && samples.Seconds(cells[0]) != 0 {
		l.Time, l.TimeUnit = 0, samples.Seconds(cells[0])
	}
	for i := range n {
		l.Columns = append(l.Columns, leading+i)
		l.Signals = append(l.Signals, samples.Signal{Name: bare(at + 2 + 2*i), Unit: bare(at + 3 + 2*i)})
	}
	counts := biopacCounts(samples.Cells(lines[row].Text, l.Separator), n)
	if counts != nil {
		row++
	}
	rows := &rows{file: f, layout: l, firstLine: lines[row-1].Number + 1}
	s := rows.source("BIOPAC (text)")
	s.read = func(out *samples.Sink) error {
		table, err := rows.readTable(out)
		if counts == nil || err != nil || out.Done {
			return err
		}
		if longest := slices.Max(counts); float64(longest) > (table.End()-table.Start())*rate+1 {
			out.CutOff(table.End())
		} else if longest > slices.Min(counts)+1 {
			out.Notef("The channels have different numbers of samples. Each row was read as one moment: check that the waves line up.")
		}
		return nil
	}
	return f.unlessBeats(s), nil
}

// biopacCounts reads the row of each channel's number of samples, or gives nil for any other.
func biopacCounts(cells []string, channels int) (counts []int) {
	for _, cell := range cells {
		if count, err := strconv.Atoi(cmp.Or(cell, "0")); err != nil || cell != "" && count <= 0 {
			return nil
		} else if cell != "" {
			counts = append(counts, count)
		}
	}
	if len(counts) != channels {
		return nil
	}
	return counts
}
