// Package configs holds the protocols: every number that the analysis and the
// alerts use, as commented TOML.
//
// Settings come in three layers: defaults/, then one file of protocols/, then
// the lab's own file.
package configs

// Protocol is all the settings in force for a test.
type Protocol struct {
	// Name is the built-in protocol that these settings start from.
	Name        string      `toml:"protocol"`
	Title       string      `toml:"title"`
	Steps       Steps       `toml:"steps"`
	Windows     Windows     `toml:"windows"`
	Asymmetry   Asymmetry   `toml:"asymmetry"`
	Artefacts   Artefacts   `toml:"artefacts"`
	Breathing   Breathing   `toml:"breathing"`
	Alerts      Alerts      `toml:"alerts"`
	Outcome     Outcome     `toml:"outcome"`
	Variability Variability `toml:"variability"`
	Input       Input       `toml:"input"`
}

// Steps is the planned length of each phase. It drives the countdown only.
type Steps struct {
	SupineMin         float64 `toml:"supine_min" json:"supine_min"`
	TiltMin           float64 `toml:"tilt_min" json:"tilt_min"`
	NitroglycerineMin float64 `toml:"nitroglycerine_min" json:"nitroglycerine_min"`
	RecoveryMin       float64 `toml:"recovery_min" json:"recovery_min"`
	Angle             float64 `toml:"angle_deg" json:"angle_deg"`
	Dose              string  `toml:"dose" json:"dose"`
}

// Windows is the size and placing of the analysis windows.
type Windows struct {
	Beats            int     `toml:"beats"`
	ProvisionalBeats int     `toml:"provisional_beats"`
	MarginS          float64 `toml:"margin_s"`
	PeriodS          float64 `toml:"period_s"`
}

// Asymmetry is the range of increments that MI and GPI count.
type Asymmetry struct {
	RRMin        float64 `toml:"rr_min_ms"`
	RRMaxSupine  float64 `toml:"rr_max_supine_ms"`
	RRMaxUpright float64 `toml:"rr_max_upright_ms"`
	RRBin        float64 `toml:"rr_bin_ms"`
	SBPMin       float64 `toml:"sbp_min_mmhg"`
	SBPMax       float64 `toml:"sbp_max_mmhg"`
}

// The ways to treat artefacts.
const (
	ArtefactsPaper = "paper"
	ArtefactsDrop  = "drop"
	ArtefactsKeep  = "keep"
)

// Artefacts is how bad values are found and treated.
type Artefacts struct {
	Mode             string  `toml:"mode"`
	RejectPercent    float64 `toml:"reject_percent"`
	MedianOf         int     `toml:"median_of"`
	ThresholdSpreads float64 `toml:"threshold_spreads"`
	RRFloorPercent   float64 `toml:"rr_floor_percent"`
	SBPFloor         float64 `toml:"sbp_floor_mmhg"`
	PulseCollapse    float64 `toml:"pulse_collapse_percent"`
	HeldBeats        int     `toml:"held_beats"`
}

// Breathing is the pace of the patient's breathing guide.
type Breathing struct {
	RateHz   float64 `toml:"rate_hz" json:"rate_hz"`
	OutPerIn float64 `toml:"out_per_in" json:"out_per_in"`
}

// Validate names every value that is out of its range.
func (p *Protocol) Validate() error {
	var c checker
	c.between("steps.supine_min", p.Steps.SupineMin, 0, 600)
	c.between("steps.tilt_min", p.Steps.TiltMin, 0.5, 600)
	c.between("steps.nitroglycerine_min", p.Steps.NitroglycerineMin, 0, 600)
	c.between("steps.recovery_min", p.Steps.RecoveryMin, 0, 600)
	c.between("steps.angle_deg", p.Steps.Angle, 0, 90)

	c.between("windows.beats", float64(p.Windows.Beats), 20, 5000)
	c.between("windows.provisional_beats", float64(p.Windows.ProvisionalBeats), 2, float64(p.Windows.Beats))
	c.between("windows.margin_s", p.Windows.MarginS, 0, 3600)
	c.between("windows.period_s", p.Windows.PeriodS, 30, 1800)

	a := p.Asymmetry
	c.between("asymmetry.rr_min_ms", a.RRMin, 0.001, 100)
	c.between("asymmetry.rr_bin_ms", a.RRBin, 0.5, 50)
	c.between("asymmetry.rr_max_supine_ms", a.RRMaxSupine, max(a.RRMin, 2*a.RRBin), 5000)
	c.between("asymmetry.rr_max_upright_ms", a.RRMaxUpright, max(a.RRMin, 2*a.RRBin), 5000)
	c.between("asymmetry.sbp_min_mmhg", a.SBPMin, 0.001, 10)
	c.between("asymmetry.sbp_max_mmhg", a.SBPMax, a.SBPMin, 400)

	c.oneOf("artefacts.mode", p.Artefacts.Mode, ArtefactsPaper, ArtefactsDrop, ArtefactsKeep)
	c.between("artefacts.reject_percent", p.Artefacts.RejectPercent, 0, 100)
	c.between("artefacts.median_of", float64(p.Artefacts.MedianOf), 1, 15)
	c.between("artefacts.threshold_spreads", p.Artefacts.ThresholdSpreads, 1, 100)
	c.between("artefacts.rr_floor_percent", p.Artefacts.RRFloorPercent, 1, 100)
	c.between("artefacts.sbp_floor_mmhg", p.Artefacts.SBPFloor, 1, 400)
	c.between("artefacts.pulse_collapse_percent", p.Artefacts.PulseCollapse, 0, 90)
	c.between("artefacts.held_beats", float64(p.Artefacts.HeldBeats), 2, 5)

	c.between("breathing.rate_hz", p.Breathing.RateHz, 0.05, 0.5)
	c.between("breathing.out_per_in", p.Breathing.OutPerIn, 0.5, 4)

	p.Alerts.check(&c)
	p.Outcome.check(&c)
	p.Variability.check(&c)
	p.Input.check(&c)
	return c.err()
}
