package web

import (
	"net/http"

	"tiltwatch/device"
	"tiltwatch/web/internal/desk"
)

func sendStretch(w http.ResponseWriter, r *http.Request, find finder) error {
	t, err := find(r)
	if err != nil {
		return err
	}
	var from, to device.Milli
	if query := r.URL.Query(); from.UnmarshalJSON([]byte(query.Get("from_s"))) != nil || to.UnmarshalJSON([]byte(query.Get("to_s"))) != nil {
		return desk.Invalid("give the stretch as ?from_s=…&to_s=…, in seconds on the recording's clock")
	}
	stretch, err := desk.StretchOf(t, from, to)
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, stretch)
}
