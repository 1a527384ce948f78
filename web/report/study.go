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
	"strconv"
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
// They are put in place once all are whole, so a ctx that ends leaves an earlier run as it was.
func SaveStudy(ctx context.Context, s *study.Study, dir, manifest string) error {
	files := pooled.Files(s)
	spared, _ := os.Stat(manifest)
	for _, f := range files {
		if old, err := os.Stat(filepath.Join(dir, f.Name)); err == nil && os.SameFile(old, spared) {
			return fmt.Errorf("the result %s would replace the manifest: give -o another folder", f.Name)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for the results: %w", err)
	}
	drafts, err := os.MkdirTemp(dir, ".tiltwatch-")
	if err != nil {
		return fmt.Errorf("cannot write in the folder for the results: %w", err)
	}
	defer os.RemoveAll(drafts)
	draftOf := func(i int) string { return filepath.Join(drafts, strconv.Itoa(i)) }
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < len(files) && running.Err() == nil; i++ {
		group.Go(func() error { return writeDraft(files[i], draftOf(i)) })
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return err
	}
	for i, f := range files {
		if err := putInPlace(f, draftOf(i), filepath.Join(dir, f.Name)); err != nil {
			return err
		}
	}
	return nil
}

func writeDraft(f pooled.File, draft string) error {
	if f.Write == nil {
		return nil
	}
	file, err := os.Create(draft)
	if err == nil {
		err = errors.Join(f.Write(file), file.Close())
	}
	if err != nil {
		return fmt.Errorf("cannot write %s (%w): check the disk", f.Name, err)
	}
	return nil
}

// putInPlace removes an earlier run's file if this one has nothing to put in its place.
func putInPlace(f pooled.File, draft, path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for the results: %w", err)
	}
	if f.Write == nil {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	if err := os.Rename(draft, path); err != nil {
		return fmt.Errorf("cannot write %s (%w): close any program that has it open", path, errors.Unwrap(err))
	}
	return nil
}
