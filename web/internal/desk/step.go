package desk

import (
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
)

// step is what the operator is to do next.
type step struct {
	// Marker is empty for ending the test.
	Marker device.MarkerKind `json:"marker"`
	Due    device.Milli      `json:"due_s"`
	// Tilt is when the newest tilt began, and Syncope when a faint was first marked since.
	Tilt    *device.Milli `json:"tilt_s,omitempty"`
	Syncope *device.Milli `json:"syncope_s,omitempty"`
}

func nextStep(e *stream.Engine, steps configs.Steps) (next step) {
	upright := false
	for _, m := range e.Markers() {
		switch {
		case m.Time > e.Now():
		case m.Kind == device.TiltUp && !upright:
			upright, next.Tilt, next.Syncope = true, &m.Time, nil
		case m.Kind == device.TiltDown:
			upright = false
		case m.Kind == device.Syncope && next.Syncope == nil:
			next.Syncope = &m.Time
		}
	}
	phase, start := e.Phase(), device.Start(e.Beats())
	from, minutes := max(phase.Start, start), steps.RecoveryMin
	switch {
	case upright && next.Syncope != nil:
		next.Marker, from, minutes = device.TiltDown, *next.Syncope, 0
	case upright && phase.Name == stream.Nitroglycerine:
		next.Marker, minutes = device.TiltDown, steps.NitroglycerineMin
	case upright && steps.NitroglycerineMin > 0:
		next.Marker, minutes = device.Nitroglycerine, steps.TiltMin
	case upright:
		next.Marker, minutes = device.TiltDown, steps.TiltMin
	case next.Tilt == nil && phase.Name != stream.Recovery:
		next.Marker, from, minutes = device.TiltUp, start, steps.SupineMin
	}
	next.Due = from + device.FromFloat(60*minutes)
	return next
}
