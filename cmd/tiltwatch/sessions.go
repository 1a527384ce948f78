package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"text/tabwriter"

	"tiltwatch/device/phrase"
	"tiltwatch/stream/archive"
)

var _ = register("sessions", "List the stored tests, newest first.", &sessionsCmd{})

type sessionsCmd struct {
	Format string `enum:"text,json" default:"text" help:"text or json."`
	dataFlag
}

func (cmd *sessionsCmd) Run(c *console) error {
	sessions := []archive.Session{}
	err := cmd.withArchive(func(a *archive.Archive) (err error) {
		sessions, err = a.Sessions()
		return err
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if cmd.Format == "json" {
		return json.NewEncoder(c.out).Encode(sessions)
	}
	table := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "ID\tSTARTED\tSUBJECT\tPROTOCOL\tBEATS\tOUTCOME")
	for _, s := range sessions {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%s\n", s.ID, s.When(), phrase.Printable(cmp.Or(s.Subject, "–")), phrase.Printable(s.Protocol), s.Beats, standing(s))
	}
	return table.Flush()
}

func standing(s archive.Session) string {
	text := "not ended"
	if s.Confirmed != "" {
		text = string(s.Confirmed)
	} else if s.Ended {
		text = phrase.Printable(cmp.Or(string(s.Suggested), "undetermined")) + " (suggested)"
	}
	if s.Simulated {
		text += ", SIMULATED"
	}
	return text
}
