package wavefile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"tiltwatch/device/internal/matfile"
	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

// labChartMAT is LabChart's MATLAB export: one vector of all samples, cut by tables of channel × block.
type labChartMAT struct {
	*file
	data             *matfile.Vector
	tables           map[string]*matfile.Array
	channels, blocks int
	roster           roster
}

var labChartTables = strings.Fields("datastart dataend titles samplerate unittext unittextmap blocktimes tickrate com comtext scaleunits scaleoffset")

func openLabChartMAT(f *file) (*source, error) {
	find, read := matfile.Find, matfile.Read
	if matfile.IsLevel4(f.start) {
		find, read = matfile.FindLevel4, matfile.ReadLevel4
	} else if !bytes.HasPrefix(f.start, []byte("MATLAB 5.0 MAT")) {
		return nil, nil
	}
	c := f.open(f.name)
	defer c.Close()
	m := &labChartMAT{file: f, data: find(c, "data")}
	if m.data == nil && !matfile.IsLevel4(f.start) {
		return nil, nil
	}
	_, _ = c.Seek(0, io.SeekStart) // it cannot fail
	var err error
	m.tables, err = read(c, labChartTables...)
	m.channels = len(m.lines("titles"))
	cells := len(m.numbers("datastart"))
	if err != nil || m.data == nil || m.channels == 0 || m.channels > samples.MaxSignals || cells == 0 || cells%m.channels != 0 ||
		len(m.numbers("dataend")) != cells || len(m.numbers("samplerate")) != cells {
		if _, err := f.beats(); err == nil {
			return nil, nil
		}
		return nil, errors.New("this MAT file is cut off before its list of channels, or is not LabChart's: export it again with data, datastart and titles " +
			"(not the simple format), or give the .hea of a WFDB record")
	}
	m.blocks = cells / m.channels
	for block := range m.blocks {
		m.roster.add(m.signalsOf(block), m.secondsOf(block))
	}
	s := &source{format: "LabChart (MAT)", signals: m.roster.signals, read: m.read}
	if day := m.number("blocktimes", 0, 0); day > 0 {
		s.timeOfDay = new(math.Mod(day, 1) * text.Day)
	}
	return s, nil
}

func (m *labChartMAT) numbers(table string) []float64 {
	return cmp.Or(m.tables[table], &matfile.Array{}).Numbers
}

func (m *labChartMAT) lines(table string) []string {
	return cmp.Or(m.tables[table], &matfile.Array{}).Lines
}

// number gives a table's entry, counted down its columns, or else the fallback.
func (m *labChartMAT) number(table string, i int, fallback float64) float64 {
	if all := m.numbers(table); i >= 0 && i < len(all) && math.Abs(all[i]) < 1e15 {
		return all[i]
	}
	return fallback
}

// span gives where a channel's samples of a block lie in the data, and their rate. An empty channel has none.
func (m *labChartMAT) span(block, channel int) (first, count int64, rate float64) {
	cell := block*m.channels + channel
	from, to, rate := m.number("datastart", cell, 0), m.number("dataend", cell, 0), m.number("samplerate", cell, 0)
	if from < 1 || to < from || to > float64(m.data.Count) || rate < 1e-3 || rate > samples.MaxRate {
		return 0, 0, 0
	}
	return int64(from) - 1, int64(to-from) + 1, rate
}

func (m *labChartMAT) signalsOf(block int) []samples.Signal {
	signals := make([]samples.Signal, m.channels)
	for i, title := range m.lines("titles") {
		_, _, rate := m.span(block, i)
		unit := field(m.lines("unittext"), int(m.number("unittextmap", block*m.channels+i, 0))-1)
		signals[i] = samples.Signal{Name: strings.TrimSpace(title), Unit: strings.TrimSpace(unit), Rate: rate}
	}
	return signals
}

func (m *labChartMAT) secondsOf(block int) (longest float64) {
	for channel := range m.channels {
		if _, count, rate := m.span(block, channel); count > 0 {
			longest = max(longest, float64(count)/rate)
		}
	}
	return longest
}

func (m *labChartMAT) read(out *samples.Sink) error {
	readers := make([]*matfile.Values, m.channels)
	for i := range readers {
		c := m.open(m.name)
		defer c.Close()
		readers[i] = m.data.Values(c)
	}
	starts, end := make([]float64, m.blocks), 0.0
	for block := range m.blocks {
		if block > 0 {
			days := m.number("blocktimes", block, math.NaN()) - m.number("blocktimes", 0, 0)
			starts[block] = placeBlock(math.Round(days*text.Day*1000)/1000, end, out.Account)
		}
		if end = starts[block] + m.secondsOf(block); end > samples.MaxSeconds {
			return errTooLong
		}
		if err := m.readBlock(block, starts[block], readers, out); err != nil || out.Done {
			return err
		}
	}
	m.readComments(starts, out.Account)
	return nil
}

// readBlock takes turns among the channels, though each lies in one piece.
func (m *labChartMAT) readBlock(block int, start float64, readers []*matfile.Values, all *samples.Sink) error {
	const stepSeconds = 2
	out := blockSink(m.roster.signals, m.signalsOf(block), all)
	var numbers []float64
	var values []float32
	for step, more := int64(0), true; more && !out.Done; step++ {
		more = false
		for channel, reader := range readers {
			first, count, rate := m.span(block, channel)
			from, to := int64(float64(step*stepSeconds)*rate), min(count, int64(float64((step+1)*stepSeconds)*rate))
			if !out.Wants(channel) || from >= to {
				continue
			}
			numbers = append(numbers[:0], make([]float64, to-from)...)
			n, err := reader.Read(first+from, numbers)
			if err != nil {
				return err
			}
			// An export in 16 bits has counts, with a scale for each channel and block.
			cell := block*m.channels + channel
			scale, offset := m.number("scaleunits", cell, 1), m.number("scaleoffset", cell, 0)
			values = values[:0]
			for _, v := range numbers[:n] {
				values = append(values, samples.Value((v+offset)*scale))
			}
			if n > 0 {
				out.Run(channel, int64(math.Round(start*rate))+from, values)
			}
			if n < len(numbers) {
				out.CutOff(start + float64(from+int64(n))/rate)
				out.Want[channel] = false
			}
			more = true
		}
	}
	return nil
}

// readComments reads com, whose columns are channel, block, tick, type and line of comtext.
func (m *labChartMAT) readComments(starts []float64, account *samples.Account) {
	const columns = 5
	rows := len(m.numbers("com")) / columns
	var comments []comment
	for row := range rows {
		block := int(m.number("com", rows+row, 0)) - 1
		if block < 0 || block >= len(starts) {
			continue
		}
		fastest := slices.MaxFunc(m.signalsOf(block), func(a, b samples.Signal) int { return cmp.Compare(a.Rate, b.Rate) })
		if ticks := m.number("tickrate", block, fastest.Rate); ticks > 0 {
			label := field(m.lines("comtext"), int(m.number("com", 4*rows+row, 0))-1)
			comments = append(comments, comment{starts[block] + m.number("com", 2*rows+row, 0)/ticks, label})
		}
	}
	placeComments(comments, account)
}
