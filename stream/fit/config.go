package fit

import (
	"fmt"
	"io"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"tiltwatch/configs"
)

const configHeading = "# Weights from `tiltwatch fit`"

// WriteConfig writes the weights as a file for --config, with the settings that they were fitted under.
func (r *Report) WriteConfig(w io.Writer) error {
	late, early := r.settings.Warning, r.settings.Caution
	k, cautionThreshold := r.trials[0].fitted.logOdds(late.Threshold)
	if late.Model == configs.SwayModel {
		without, _ := r.trials[len(r.trials)-1].fitted.logOdds(late.Threshold)
		late.WithDBP, late.WithoutDBP = swayWeights(k), swayWeights(without)
	} else {
		early.Threshold = cautionThreshold
		late.Mean.Weights = configs.MeanWeights{Intercept: k[0], Low: k[1], Fall: k[2], Slide: k[3], Together: k[4], SBPBalance: k[5], SmallSBPFalls: k[6]}
	}
	text, err := toml.Marshal(map[string]any{"alerts": map[string]any{"warning": late, "caution": early}})
	if err != nil {
		return err
	}
	// Without the empty parent table, the text can be pasted under a lab's own [alerts].
	_, err = fmt.Fprintf(w, "%s on %d tests.\n%s", configHeading, len(r.tests), strings.TrimPrefix(string(text), "[alerts]\n"))
	return err
}

func swayWeights(k row) configs.Weights {
	return configs.Weights{Intercept: k[0], BelowSupine: k[1], PressureFall: k[2], RateFall: k[3], SBPBalance: k[5], SmallSBPFalls: k[6]}
}
