package alert

import (
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"

	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
)

// AsymmetryPrecursor is the kind of advisory that gives the verdict on a window.
const AsymmetryPrecursor Kind = "asymmetry_precursor"

var _ = declare(declaration{
	kind: AsymmetryPrecursor, label: "Asymmetry precursor", concern: OfResearch,
	help: "How the smallest pressure changes of a whole window compare with published groups. It is no diagnosis.",
})

// The verdicts of a [Precursor].
const (
	likeVasovagal = "vasovagal"
	likeHealthy   = "healthy"
	unclear       = "unclear"
	noVerdict     = "none"
)

// WholeWindow is what the precursor needs of H or T1. A curve is nil where its signal is absent or rejected.
type WholeWindow struct {
	Name           string
	Episode        int
	RR, SBP, SBPSD *analysis.Curve
	SBPRejected    bool
	// SBPStep is the device's resolution.
	SBPStep device.Milli
}

// NewPrecursor judges the smallest SBP changes of a window.
func NewPrecursor(w WholeWindow, protocol *configs.Protocol) Precursor {
	p := Precursor{Window: w.Name, Episode: w.Episode, Verdict: noVerdict, Message: w.Name + " has no pressure changes to judge."}
	if w.SBPRejected {
		p.Message = w.Name + " has too many pressure artefacts to judge."
	}
	if w.SBP == nil {
		return p
	}
	s := protocol.Alerts.Precursor
	i := analysis.QIndex(s.Q)
	value, reach := w.SBP[i], w.SBPSD[i]*distuv.UnitNormal.Quantile(0.5+s.ConfidencePercent/200)
	p.Value, p.Low, p.High, p.Mirror = &value, new(max(0, value-reach)), new(min(1, value+reach)), mirror(w.RR, w.SBP)

	p.Verdict = unclear
	finding := "cannot be told from an even share of rises and falls"
	if *p.High < 0.5 {
		p.Verdict, finding = likeVasovagal, "are mostly falls, as in the papers' vasovagal patients"
	} else if *p.Low > 0.5 {
		p.Verdict, finding = likeHealthy, "are mostly rises, as in the papers' healthy subjects"
	}
	p.Message = fmt.Sprintf("In %s the smallest SBP changes %s: MI(%g) is %.2f (%g%% interval %.2f to %.2f), against 0.5.",
		w.Name, finding, analysis.Q(i), value, s.ConfidencePercent, *p.Low, *p.High)
	if smallest := protocol.Asymmetry.SBPMin; w.SBPStep.Float() > smallest {
		p.Message += fmt.Sprintf(" The device steps by %s mmHg, so changes as small as %g are not seen.", w.SBPStep, smallest)
	}
	return p
}

// mirror is the concordance of one curve with the other's reflection about 0.5.
// Unlike a correlation, it reaches 1 only where the sizes match as well.
func mirror(rr, sbp *analysis.Curve) *float64 {
	if rr == nil {
		return nil
	}
	var product, squares float64
	for i := range rr {
		a, b := rr[i]-0.5, 0.5-sbp[i]
		product, squares = product+a*b, squares+a*a+b*b
	}
	if squares == 0 {
		return nil
	}
	return new(2 * product / squares)
}

// announced is what was last said of one window.
type announced struct {
	window  string
	episode int
	verdict string
	slot    slot
}

// Precursor raises a clear verdict, once. A corrected marker that changes the verdict replaces it.
func (m *Monitor) Precursor(p Precursor) {
	a := m.announcedOf(p)
	if a.verdict == p.Verdict {
		return
	}
	a.verdict = p.Verdict
	m.end(&a.slot)
	if p.Verdict == likeVasovagal || p.Verdict == likeHealthy {
		const smallestBelow = -2 // the papers' bound for the smallest changes
		stretch := &Stretch{miSBPWords.key, analysis.Q(0), max(smallestBelow, m.settings.Precursor.Q)}
		m.raise(&a.slot, AsymmetryPrecursor, Low, p.Message).Stretch = stretch
	}
}

func (m *Monitor) announcedOf(p Precursor) *announced {
	for i, a := range m.precursors {
		if a.window == p.Window && a.episode == p.Episode {
			return &m.precursors[i]
		}
	}
	m.precursors = append(m.precursors, announced{window: p.Window, episode: p.Episode})
	return &m.precursors[len(m.precursors)-1]
}

// retirePrecursors takes down the advisories that have had their time. The verdicts themselves stay on show.
func (m *Monitor) retirePrecursors() {
	for i := range m.precursors {
		if s := &m.precursors[i].slot; s.up() && m.now-m.in(*s).Time >= seconds(m.settings.Precursor.ShownS) {
			m.end(s)
		}
	}
}
