package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"tiltwatch/analysis/cohort"
)

// referenceFile holds the bands that were chosen on the page. It lies beside the archive.
func (s *server) referenceFile() string { return filepath.Join(s.lab.DataDir, "reference.json") }

// loadReference takes the bands of the options, or else those last chosen. A bad file stops no test.
func (s *server) loadReference() {
	reference := s.options.Reference
	if reference == nil && s.station != nil {
		text, err := os.ReadFile(s.referenceFile())
		if err == nil {
			reference, err = cohort.ParseReference(text)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			log.Printf("no reference bands are drawn: %s: %v", s.referenceFile(), err)
		}
	}
	s.reference.Store(reference)
}

// useReference puts bands on every screen, or with nil takes them off, until others are chosen.
func (s *server) useReference(reference *cohort.Reference) error {
	s.choosing.Lock()
	defer s.choosing.Unlock()
	if err := saveReference(s.referenceFile(), reference); err != nil {
		return fmt.Errorf("the bands are as they were, since the choice cannot be saved: %w", err)
	}
	s.reference.Store(reference)
	s.station.Resend()
	return nil
}

func saveReference(path string, reference *cohort.Reference) error {
	if reference == nil {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	text, err := json.Marshal(reference)
	if err == nil {
		err = os.WriteFile(path+".new", text, 0o600)
	}
	if err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}
