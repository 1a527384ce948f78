package report

import (
	"archive/zip"
	"cmp"
	"compress/flate"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"tiltwatch/stream/study"
	"tiltwatch/web/report/internal/pooled"
)

// StudySummary gives a study's main findings as text.
func StudySummary(s *study.Study) string { return pooled.Summary(s) }

// StudyTable is one of a study's main findings.
type StudyTable = pooled.Table

// StudyTables gives the tables of the summary, and then the measures of each window.
func StudyTables(s *study.Study) []StudyTable { return pooled.Tables(s) }

// ZipStudy writes what [SaveStudy] does as one archive, on one core, and gives the files' names.
func ZipStudy(ctx context.Context, w io.Writer, s *study.Study, progress func(done, total int)) (names []string, err error) {
	archive, files := zip.NewWriter(w), pooled.Files(s)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	for i, f := range files {
		if progress(i, len(files)); f.Write == nil {
			continue
		}
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: f.Name, Method: zip.Deflate, Modified: time.Now()})
		if err = cmp.Or(err, ctx.Err()); err == nil {
			err = f.Write(entry)
		}
		if err != nil {
			return nil, err
		}
		names = append(names, f.Name)
	}
	return names, archive.Close()
}

// SaveStudy writes a study's tables, figures and reference file into dir. None may replace the manifest, which may be empty.
func SaveStudy(ctx context.Context, s *study.Study, dir, manifest string) error {
	files := pooled.Files(s)
	spared, _ := os.Stat(manifest)
	for _, f := range files {
		if old, err := os.Stat(filepath.Join(dir, f.Name)); err == nil && os.SameFile(old, spared) {
			return fmt.Errorf("the result %s would replace the manifest: give -o another folder", f.Name)
		}
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < len(files) && running.Err() == nil; i++ {
		group.Go(func() error { return save(files[i], filepath.Join(dir, files[i].Name)) })
	}
	if err := group.Wait(); ctx.Err() == nil {
		return err
	}
	return errors.New("stopped while writing: the results are not complete")
}

// save removes an earlier run's file if this one has nothing to put in its place.
func save(f pooled.File, path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for the results: %w", err)
	}
	if f.Write == nil {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	file, err := os.Create(path)
	if err == nil {
		err = errors.Join(f.Write(file), file.Close())
	}
	if err != nil {
		return fmt.Errorf("cannot write %s (%w): close any program that has it open, and check the disk", path, err)
	}
	return nil
}
