package desk

import (
	"math"
	"slices"
	"strconv"

	"tiltwatch/analysis"
	"tiltwatch/device"
	"tiltwatch/stream"
)

// windowView is a window with as much as a display can show of it.
type windowView struct {
	Name     string        `json:"name"`
	Episode  int           `json:"episode"`
	Status   stream.Status `json:"status"`
	Beats    int           `json:"beats"`
	Fill     float64       `json:"fill"`
	Start    *device.Milli `json:"start_s"`
	End      *device.Milli `json:"end_s"`
	Overlaps []string      `json:"overlaps,omitempty"`
	RR       signalView    `json:"rr"`
	SBP      signalView    `json:"sbp"`
}

type signalView struct {
	Status    stream.Status `json:"status"`
	Artefacts int           `json:"artefacts"`
	MI        rounded       `json:"mi,omitempty"`
	MISD      rounded       `json:"mi_sd,omitempty"`
	GPI       rounded       `json:"gpi,omitempty"`
	GPISD     rounded       `json:"gpi_sd,omitempty"`
}

// rounded is fractions to three decimals in JSON. A negative one is null.
type rounded []float64

func (r rounded) MarshalJSON() ([]byte, error) {
	text := append(make([]byte, 0, 6*len(r)+2), '[')
	for i, v := range r {
		if i > 0 {
			text = append(text, ',')
		}
		if v >= 0 {
			thousandths := int64(math.Round(v * 1000))
			text = append(strconv.AppendInt(text, thousandths/1000, 10), '.',
				byte('0'+thousandths/100%10), byte('0'+thousandths/10%10), byte('0'+thousandths%10))
		} else {
			text = append(text, "null"...)
		}
	}
	return append(text, ']'), nil
}

func (c *cursor) addWindows(m *message, windows []stream.Window) {
	views := make([]*windowView, len(windows))
	for i := range windows {
		if len(windows) != len(c.windows) || !sameWindow(&windows[i], &c.windows[i]) {
			views[i], m.Windows = viewOf(&windows[i]), views
		}
	}
	c.windows = windows
}

// sameWindow relies on the engine sharing a window's parts while its beats stay the same.
func sameWindow(a, b *stream.Window) bool {
	return a.Status == b.Status && a.Episode == b.Episode && a.Fill == b.Fill && a.FirstBeat == b.FirstBeat && slices.Equal(a.Overlaps, b.Overlaps)
}

func viewOf(w *stream.Window) *windowView {
	v := &windowView{
		w.Name, w.Episode, w.Status, w.Beats, math.Floor(w.Fill*1000) / 1000, w.Start, w.End, w.Overlaps,
		signalView{Status: w.RR.Status, Artefacts: w.RR.Artefacts}, signalView{Status: w.SBP.Status, Artefacts: w.SBP.Artefacts},
	}
	// The rolling curve stands for the windows that are still filling.
	if w.Name == stream.Rolling || w.Fill == 1 || w.Status == stream.Short {
		v.RR.MI, v.RR.GPI, v.SBP.MI = valuesOf(w.RR.MI), valuesOf(w.RR.GPI), valuesOf(w.SBP.MI)
	}
	if w.Name == stream.Rolling {
		v.RR.MISD, v.RR.GPISD, v.SBP.MISD = valuesOf(w.RR.MISD), valuesOf(w.RR.GPISD), valuesOf(w.SBP.MISD)
	}
	return v
}

func valuesOf(c *analysis.Curve) rounded {
	if c == nil {
		return nil
	}
	return c[:]
}
