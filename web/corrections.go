package web

import (
	"net/http"
	"strconv"

	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/web/internal/desk"
)

func correct(w http.ResponseWriter, r *http.Request, t desk.Test, request desk.CorrectionRequest) error {
	c, err := desk.Correct(r.Context(), t, request)
	if err != nil {
		return err
	}
	return reply(w, http.StatusCreated, c)
}

func uncorrect(w http.ResponseWriter, r *http.Request, t desk.Test, _ struct{}) error {
	id, _ := strconv.Atoi(r.PathValue("correction")) // none has the ID 0
	c, err := desk.Uncorrect(r.Context(), t, id)
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, c)
}

// trace is a test's beats as corrected, in columns, with what the cleaning and the reviewer made of each.
type trace struct {
	Time []device.Milli `json:"time_s"`
	RR   []device.Milli `json:"rr_ms"`
	SBP  []device.Milli `json:"sbp_mmhg"`
	DBP  []device.Milli `json:"dbp_mmhg"`
	MAP  []device.Milli `json:"map_mmhg"`
	// The rest list beats by number. A judged value is excluded if it is bad too, and accepted if not.
	Gaps      []int `json:"gaps"`
	BadRR     []int `json:"bad_rr"`
	BadSBP    []int `json:"bad_sbp"`
	JudgedRR  []int `json:"judged_rr"`
	JudgedSBP []int `json:"judged_sbp"`
	// RejectPercent is the share of artefacts above which a window's signal is rejected.
	RejectPercent float64 `json:"reject_percent"`
}

func traceOf(r *stream.Record) *trace {
	beats := r.Beats()
	column := func(of func(*device.Beat) device.Milli) []device.Milli {
		values := make([]device.Milli, len(beats))
		for i := range beats {
			values[i] = of(&beats[i])
		}
		return values
	}
	those := func(holds func(i int) bool) []int {
		numbers := []int{}
		for i := range beats {
			if holds(i) {
				numbers = append(numbers, i)
			}
		}
		return numbers
	}
	return &trace{
		Time: column(func(b *device.Beat) device.Milli { return b.Time }),
		RR:   column(func(b *device.Beat) device.Milli { return b.RR }),
		SBP:  column(func(b *device.Beat) device.Milli { return b.SBP }),
		DBP:  column(func(b *device.Beat) device.Milli { return b.DBP }),
		MAP:  column(func(b *device.Beat) device.Milli { return b.MAP }),

		Gaps:      those(func(i int) bool { return r.Marks(i).Gap }),
		BadRR:     those(func(i int) bool { return r.Marks(i).BadRR }),
		BadSBP:    those(func(i int) bool { return r.Marks(i).BadSBP }),
		JudgedRR:  those(func(i int) bool { return beats[i].Flags&device.JudgedRR != 0 }),
		JudgedSBP: those(func(i int) bool { return beats[i].Flags&device.JudgedPressure != 0 }),

		RejectPercent: r.Protocol().Artefacts.RejectPercent,
	}
}
