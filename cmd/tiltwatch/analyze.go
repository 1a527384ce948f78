package main

import (
	"encoding/json"

	_ "tiltwatch/cmd/internal/heap" // sets up memory for this command
	"tiltwatch/stream"
	"tiltwatch/web/report"
)

var _ = register("analyze", "Compute every window, alert and the outcome of one test.", &analyzeCmd{})

type analyzeCmd struct {
	recordingFlags
	Format string `enum:"text,json,csv" default:"text" help:"text to read; json or tidy csv for R or Python."`
}

func (cmd *analyzeCmd) Run(c *console) error {
	test, err := cmd.load(c)
	if err != nil {
		return err
	}
	result, err := test.analyse(c)
	if err != nil {
		return err
	}
	if test.stored != nil { // a study's results have no doctor's name
		result.Conclude(test.stored.Conclusion)
	}
	switch cmd.Format {
	case "json":
		return json.NewEncoder(c.out).Encode(result)
	case "csv":
		return report.CSV(c.out, result)
	}
	return report.Text(c.out, result)
}

func (test *loaded) analyse(c *console) (*stream.Result, error) {
	return unlessStopped(c, func() (*stream.Result, error) {
		return test.confirmed(stream.Analyze(test.recording, test.protocol)), nil
	})
}

// confirmed adds what an operator confirmed of a stored test.
func (test *loaded) confirmed(result *stream.Result) *stream.Result {
	if test.stored != nil {
		result.Outcome.Confirmed = test.stored.Session.Confirmed
	}
	return result
}
