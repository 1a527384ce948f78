package wavefile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

var (
	// labChartKey starts a line of a block's header, and is followed by the separator.
	labChartKey = regexp.MustCompile(`^\s*"?(\pL[\pL ]*)= ?"?([\t;,|]|$)`)
	// quantity is a number and its unit, as in "0.001 s" and "10.000 V".
	quantity = regexp.MustCompile(`^([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*)$`)
)

// labChartBlock is the header of one block of LabChart's text export.
type labChartBlock struct {
	separator             string
	rate                  float64
	titles, units, ranges []string
	// day is Excel's number of the block's start, or 0.
	day float64
	// restarts is set where the times count from the start of each block.
	restarts bool
	signals  []samples.Signal
	seconds  float64
}

func isLabChartKey(line string) bool {
	return line != "" && (line[0] > '9' || line[0] == '"' || line[0] == ' ') && labChartKey.MatchString(line)
}

func (b *labChartBlock) readKey(line string) {
	found := labChartKey.FindStringSubmatch(line)
	b.separator = cmp.Or(b.separator, found[2])
	key, cells := strings.ToLower(found[1]), samples.Cells(line, cmp.Or(b.separator, "\t"))[1:]
	has := func(stems ...string) bool {
		return slices.ContainsFunc(stems, func(stem string) bool { return strings.Contains(key, stem) })
	}
	switch {
	case has("interv"):
		if q := quantity.FindStringSubmatch(field(cells, 0)); q != nil {
			if step, _ := text.Number(q[1]); step > 0 {
				b.rate = samples.RateOf(step * cmp.Or(samples.Seconds(q[2]), 1))
			}
		}
	case has("excel"):
		b.day, _ = text.Number(field(cells, 0))
	case has("timeformat", "zeitformat"):
		b.restarts = strings.Contains(strings.ToLower(field(cells, 0)), "block")
	case has("tit", "kanal", "canal"):
		b.titles = cells[:min(text.Filled(cells), samples.MaxSignals)]
	case has("unit", "einheit", "unidad", "enhe"):
		b.units = cells
	case has("range", "bereich", "plage", "rango", "område"):
		b.ranges = cells
	}
}

// layout goes by the first row, which may have a date and a time before its samples.
func (b *labChartBlock) layout(firstRow string) *samples.Layout {
	cells := samples.Cells(firstRow, b.separator)
	if i := slices.IndexFunc(cells, func(c string) bool { return strings.HasPrefix(c, "#") && !text.IsMissing(c) }); i >= 0 {
		cells = cells[:i]
	}
	n := cmp.Or(len(b.titles), min(text.Filled(b.ranges), samples.MaxSignals), 1)
	leading := min(2, max(0, text.Filled(cells)-n))
	if leading == 0 && len(cells) > n {
		leading = 1
	}
	l := &samples.Layout{Separator: b.separator, Width: leading + n, Time: leading - 1, Marker: -1, TimeUnit: 1, Rate: b.rate}
	for i := range n {
		unit := field(b.units, i)
		if q := quantity.FindStringSubmatch(field(b.ranges, i)); unit == "*" || b.units == nil {
			unit = field(q, 2)
		}
		l.Columns = append(l.Columns, leading+i)
		l.Signals = append(l.Signals, samples.Signal{Name: cmp.Or(field(b.titles, i), fmt.Sprintf("channel %d", i+1)), Unit: unit})
	}
	return l
}

type labChartText struct {
	*file
	blocks []*labChartBlock
	roster roster
	// timeOfDay is set where the rows have such times.
	timeOfDay *float64
}

func openLabChartText(f *file) (*source, error) {
	const latestKey = 12
	var first labChartBlock
	lines := f.firstLines()
	for _, l := range lines[:min(len(lines), latestKey)] {
		if isLabChartKey(l.Text) {
			first.readKey(l.Text)
		}
	}
	if first.rate < samples.MinRate || first.separator == "" {
		return nil, nil
	}
	t := &labChartText{file: f}
	if err := t.readHeaders(); err != nil {
		return nil, err
	}
	if len(t.blocks) == 0 {
		return nil, errNoSamples
	}
	s := &source{format: "LabChart (text)", signals: t.roster.signals, read: t.read, timeOfDay: t.timeOfDay}
	if day := t.blocks[0].day; math.Mod(day, 1) > 0 && t.timeOfDay == nil {
		s.timeOfDay = new(math.Mod(day, 1) * text.Day)
	}
	return f.unlessBeats(s), nil
}

// eachBlock calls begin at the first row of each block, and gives that and the further rows to what it returns.
func (t *labChartText) eachBlock(done *bool, begin func(b *labChartBlock, firstRow string) func(text.Line)) (unended bool, err error) {
	var block *labChartBlock
	var take func(text.Line)
	return t.eachLine(done, func(l text.Line) {
		switch {
		case *done || l.Text == "" && !l.TooLong:
		case isLabChartKey(l.Text):
			if block == nil || take != nil {
				block, take = &labChartBlock{}, nil
			}
			block.readKey(l.Text)
		case take != nil:
			take(l)
		case block != nil && block.separator != "" && slices.ContainsFunc(samples.Cells(l.Text, block.separator), text.IsValue):
			take = begin(block, l.Text)
			take(l)
		}
	})
}

// readHeaders lists the blocks, since a later one may have other channels, units or rates.
func (t *labChartText) readHeaders() error {
	const mostBlocks = 1000
	var table *samples.Table
	tooMany := false
	finish := func() {
		if table != nil {
			table.Finish()
			last := t.blocks[len(t.blocks)-1]
			t.roster.add(last.signals, last.seconds)
			t.timeOfDay = cmp.Or(t.timeOfDay, table.TimeOfDay)
		}
	}
	_, err := t.eachBlock(&tooMany, func(b *labChartBlock, firstRow string) func(text.Line) {
		finish()
		t.blocks = append(t.blocks, b)
		tooMany = len(t.blocks) > mostBlocks
		table = rateFinder(b.layout(firstRow), &b.signals)
		return func(l text.Line) {
			b.seconds += 1 / max(b.rate, 1)
			table.Line(l)
		}
	})
	if finish(); tooMany {
		return fmt.Errorf("there are over %d blocks: export the test's alone", mostBlocks)
	}
	return err
}

func (t *labChartText) read(out *samples.Sink) error {
	var table *samples.Table
	// shift is what was added to the first block's times.
	var shift float64
	n := 0
	unended, err := t.eachBlock(&out.Done, func(b *labChartBlock, firstRow string) func(text.Line) {
		if n++; n > len(t.blocks) {
			return func(text.Line) {} // the file has grown
		}
		before := table
		table = samples.NewTable(b.layout(firstRow), blockSink(t.roster.signals, t.blocks[n-1].signals, out))
		if before == nil {
			return table.Line
		}
		if before.Finish(); n == 2 {
			shift = before.Shift()
		}
		table.Origin = func(first float64) float64 {
			at, blockStart := first+shift, (b.day-t.blocks[0].day)*text.Day
			if b.restarts {
				at += blockStart
			} else if at < before.End()-1/b.rate {
				at = blockStart
			}
			return placeBlock(at, before.End(), out.Account)
		}
		return table.Line
	})
	if table != nil {
		finishRows(table, unended, out)
	}
	return err
}
