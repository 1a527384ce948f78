package main

import (
	"errors"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device/sim"
	"tiltwatch/stream/archive"
)

const studyTests = 300

// measureStudy runs a study of stored tests while beats go to five screens.
func (w *workshop) measureStudy(v *verdicts) error {
	b, err := w.newBench(110)
	if err != nil {
		return err
	}
	defer b.close()
	groups, err := storeTests(b.data, studyTests)
	if err != nil {
		return err
	}
	if err := b.rushTo(30); err != nil {
		return err
	}
	var study struct{ ID, State, Error string }
	began := time.Now()
	if err := b.Call("POST", "/studies", map[string]any{"groups": groups}, &study); err != nil {
		return err
	}
	var delays []time.Duration
	for study.State = "running"; study.State == "running"; {
		const beatsBetweenLooks, screens = 20, 5
		first := b.next
		some, _, err := deliver(b.Server, b.cable, screens, first, b.take(beatsBetweenLooks))
		if err := errors.Join(err, b.Call("GET", "/studies/"+study.ID, nil, &study)); err != nil {
			return err
		}
		delays = append(delays, some...)
	}
	if study.Error != "" {
		return errors.New(study.Error)
	}
	took, p99 := time.Since(began).Seconds(), quantile(delays, 0.99)
	v.judge(took < 30 && p99 < 10, "a study of %d stored tests of 45 minutes: %.1f s; meanwhile serial to websockets, p99 %.1f ms (target 30 s, 10 ms)",
		studyTests, took, p99)
	return nil
}

// storeTests fills an archive, and gives the IDs by group.
func storeTests(dir string, n int) (map[sim.Patient][]string, error) {
	store, err := archive.Open(dir)
	if err != nil {
		return nil, err
	}
	protocol, groups := configs.Default(), map[sim.Patient][]string{}
	for i := 0; i < n && err == nil; i++ {
		patient := []sim.Patient{sim.Healthy, sim.Negative, sim.Mixed}[i%3]
		test := archive.NewTest(archive.Details{}, protocol, "import", "")
		recording, failure := sim.Generate(patient, uint64(i), stepsOf(45))
		if err = failure; err == nil {
			test.Events = recording.Events()
			err = store.Add(test)
		}
		groups[patient] = append(groups[patient], test.Session.ID)
	}
	return groups, errors.Join(err, store.Close())
}
