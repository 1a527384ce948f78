package report

import (
	"cmp"
	"slices"

	"tiltwatch/device"
	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/sheet"
)

func (t *test) isPause(b device.Beat) bool { return b.RR.Float()/1000 > t.protocol.Alerts.PauseS }

// pausesIn gives the pauses that reach into a period, the longest first.
func (t *test) pausesIn(p period) (pauses []period) {
	for _, listed := range t.pauses {
		if pause := (period{listed.Start, listed.End()}); !listed.Open && pause.to > p.from && pause.from < p.to {
			pauses = append(pauses, pause)
		}
	}
	slices.SortStableFunc(pauses, func(a, b period) int { return cmp.Compare(b.to-b.from, a.to-a.from) })
	return pauses
}

func (t *test) shadePauses(plot chart.Plot, p period) {
	var bands [][]sheet.Point
	for _, pause := range t.pausesIn(p) {
		left, right := plot.Across(pause.from.Float()), plot.Across(pause.to.Float())
		bands = append(bands, sheet.Box(left, plot.Top, max(0.8, right-left), plot.Height))
	}
	plot.Fill(alarmColour, 0.22, bands...)
}

// labelPauses gives each its length, in the few rows that leave the trace readable.
func (t *test) labelPauses(plot chart.Plot, p period) {
	style := sheet.Style{Size: 6.5, Bold: true, Colour: alarmColour}
	var rows [3][][2]float64
	for _, pause := range t.pausesIn(p) {
		label := "pause " + number((pause.to-pause.from).Float(), 1) + " s"
		width := style.Width(label) + 2
		left := plot.Across(pause.from.Float()) - width
		if left < plot.Left {
			left = min(plot.Across(pause.to.Float())+1, plot.Left+plot.Width-width)
		}
		for i, row := range rows {
			if !slices.ContainsFunc(row, func(taken [2]float64) bool { return left < taken[1] && taken[0] < left+width }) {
				rows[i] = append(row, [2]float64{left, left + width})
				base := plot.Bottom() - 2 - 7.5*float64(i)
				plot.Fill(0xffffff, 0.8, sheet.Box(left, base-6, width, 7.5))
				plot.Label(style, left+1, base, sheet.Left, label)
				break
			}
		}
	}
}
