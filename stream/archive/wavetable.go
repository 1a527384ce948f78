package archive

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"time"

	"tiltwatch/device"
)

// A test's waves are written and deleted a little at a time, with rests in between, so that a
// running test never waits long for the file. Meanwhile their set belongs to no session.
const (
	bytesAtOnce  = 512 << 10
	blocksAtOnce = 128
)

// firstWaveFormat is the first format of the archive, and of a session file, that holds waves.
const firstWaveFormat = 3

// yielding is a transaction that then leaves the file to others for as long as it took.
func (a *Archive) yielding(work func(*sql.Tx) error) error {
	var began time.Time
	err := a.transact(func(tx *sql.Tx) error {
		began = time.Now()
		return work(tx)
	})
	if err == nil {
		time.Sleep(time.Since(began))
	}
	return err
}

// writeBlocks puts each block in place of its shorter self, if that is there.
func writeBlocks(tx *sql.Tx, set int64, blocks ...block) error {
	for _, b := range blocks {
		if _, err := tx.Exec("INSERT OR REPLACE INTO waves (wave_set, slot, channel, first, count, packed) VALUES (?, ?, ?, ?, ?, ?)",
			set, b.slot, b.Channel, b.First, b.count, b.Packed); err != nil {
			return err
		}
	}
	return nil
}

// writeLive adds to the waves of a session that has been written.
func writeLive(tx *sql.Tx, id string, channels []device.Channel, runs []device.Samples) error {
	if len(runs) == 0 {
		return nil
	}
	var set int64
	err := tx.QueryRow(`INSERT INTO wave_sets (session, channels) VALUES ((SELECT number FROM sessions WHERE id = ?), ?)
		ON CONFLICT (session) DO UPDATE SET channels = excluded.channels RETURNING number`, id, asJSON(channels)).Scan(&set)
	for i := 0; err == nil && i < len(runs); i++ {
		err = writeBlocks(tx, set, packed(runs[i], channels))
	}
	return err
}

// stagedWaves is a set that has been written, and waits for its session.
type stagedWaves struct {
	set    int64
	blocks int
}

// stage writes the waves, if any. Whatever the error, the set is the caller's to purge.
func (a *Archive) stage(w *Waves) (staged stagedWaves, err error) {
	if w == nil {
		return staged, nil
	}
	var set int64
	if err := a.transact(func(tx *sql.Tx) error {
		return tx.QueryRow("INSERT INTO wave_sets (channels) VALUES (?) RETURNING number", asJSON(w.Channels)).Scan(&set)
	}); err != nil {
		return staged, err
	}
	staged.set = set
	var batch []block
	var size int
	write := func(tx *sql.Tx) error { return writeBlocks(tx, set, batch...) }
	for run, err := range w.runs() {
		if err != nil {
			return staged, err
		}
		b := packed(run, w.Channels)
		batch, size, staged.blocks = append(batch, b), size+len(b.Packed), staged.blocks+1
		if size >= bytesAtOnce || len(batch) == blocksAtOnce {
			if err := a.yielding(write); err != nil {
				return staged, err
			}
			batch, size = batch[:0], 0
		}
	}
	return staged, a.transact(write)
}

// give makes the set that of a session.
func (s stagedWaves) give(tx *sql.Tx, id string) error {
	if s.set == 0 {
		return nil
	}
	err := tx.QueryRow(`UPDATE wave_sets SET session = (SELECT number FROM sessions WHERE id = ?1)
		WHERE number = ?2 AND (SELECT count(*) FROM waves WHERE wave_set = ?2) = ?3 RETURNING number`, id, s.set, s.blocks).Scan(&s.set)
	if errors.Is(err, sql.ErrNoRows) {
		return errors.New("a monitor was started meanwhile, and cleared the unfinished import away: import it again")
	}
	return err
}

// purge deletes the sets between two numbers that belong to no session.
func (a *Archive) purge(from, to int64) error {
	const unowned = "SELECT number FROM wave_sets WHERE session IS NULL AND number BETWEEN ?1 AND ?2"
	for more := to > 0; more; {
		if err := a.yielding(func(tx *sql.Tx) error {
			result, err := tx.Exec("DELETE FROM waves WHERE rowid IN (SELECT rowid FROM waves WHERE wave_set IN ("+unowned+") LIMIT ?3)", from, to, blocksAtOnce)
			if err != nil {
				return err
			}
			n, err := result.RowsAffected()
			if more = n == blocksAtOnce; err == nil && !more {
				_, err = tx.Exec("DELETE FROM wave_sets WHERE number IN ("+unowned+")", from, to)
			}
			return err
		}); err != nil {
			return err
		}
	}
	return nil
}

// waveSetOf gives 0 for a session without waves.
func waveSetOf(tx *sql.Tx, id string) (set int64, channels []byte, err error) {
	err = tx.QueryRow("SELECT w.number, channels FROM wave_sets w JOIN sessions s ON s.number = session WHERE id = ?", id).Scan(&set, &channels)
	if errors.Is(err, sql.ErrNoRows) {
		err = nil
	}
	return set, channels, err
}

// loadWaves gives nil for a session without waves.
func (a *Archive) loadWaves(tx *sql.Tx, id string, format int) (*Waves, error) {
	if format < firstWaveFormat {
		return nil, nil
	}
	set, channels, err := waveSetOf(tx, id)
	if set == 0 || err != nil {
		return nil, err
	}
	w := &Waves{ends: map[int]int64{}}
	if err := json.Unmarshal(channels, &w.Channels); err != nil {
		return nil, fmt.Errorf("the channels of session %s are damaged: %w", id, err)
	}
	w.Read = func(from, to device.Milli) iter.Seq2[device.Samples, error] {
		return func(yield func(device.Samples, error) bool) {
			if err := a.readWaves(set, w.Channels, from, to, yield); err != nil {
				yield(device.Samples{}, fmt.Errorf("cannot read the waves of session %s: %w", id, err))
			}
		}
	}
	return w, eachRow(tx, `SELECT channel, max(first + count) FROM waves
		WHERE wave_set = ?1 AND slot >= (SELECT max(slot) - 1 FROM waves WHERE wave_set = ?1) GROUP BY channel`, []any{set}, func(rows *sql.Rows) error {
		var channel int
		var end int64
		err := rows.Scan(&channel, &end)
		if err == nil {
			err = checkSamples(w.Channels, device.Samples{Channel: channel, First: end})
		}
		if err == nil {
			w.ends[channel], w.End = end, max(w.End, device.FromFloat(float64(end)/w.Channels[channel].Rate))
		}
		return err
	})
}

// readWaves holds no transaction while its caller works, and opens the archive again if that has been closed.
func (a *Archive) readWaves(set int64, channels []device.Channel, from, to device.Milli, yield func(device.Samples, error) bool) (err error) {
	if a.closed.Load() {
		if a, _, err = openFile(a.path); err != nil {
			return err
		}
		defer a.Close()
	}
	// A millisecond more on each side allows for rounding at a slot's edge.
	for last := (block{slot: slotAt(from - 1), Channel: math.MinInt32}); ; {
		var blocks []block
		if err := a.read(func(tx *sql.Tx) error {
			if err := tx.QueryRow("SELECT number FROM wave_sets WHERE number = ? AND session NOT NULL", set).Scan(&set); errors.Is(err, sql.ErrNoRows) {
				return ErrNotFound
			} else if err != nil {
				return err
			}
			return eachRow(tx, `SELECT slot, channel, first, packed FROM waves WHERE wave_set = ? AND (slot, channel, first) > (?, ?, ?) AND slot <= ?
				ORDER BY slot, channel, first LIMIT ?`, []any{set, last.slot, last.Channel, last.First, slotAt(to + 1), blocksAtOnce}, func(rows *sql.Rows) error {
				err := rows.Scan(&last.slot, &last.Channel, &last.First, &last.Packed)
				blocks = append(blocks, last)
				return err
			})
		}); err != nil {
			return err
		}
		for _, b := range blocks {
			if b.Channel >= len(channels) {
				continue // a running test has gained it since its channels were read
			}
			if s, err := b.samples(channels); err != nil || !yield(s, nil) {
				return err
			}
		}
		if len(blocks) < blocksAtOnce {
			return nil
		}
	}
}

// Stretch gives a session's waves, which may be nil, and the times of its beats from one time to another.
// Unlike [Archive.Load], it is quick for a test of any length.
func (a *Archive) Stretch(id string, from, to device.Milli) (waves *Waves, beats []device.Milli, err error) {
	err = a.read(func(tx *sql.Tx) error {
		var number int64
		if err := tx.QueryRow("SELECT number FROM sessions WHERE id = ?", id).Scan(&number); errors.Is(err, sql.ErrNoRows) {
			return fmt.Errorf("%w: %.60q", ErrNotFound, id)
		} else if err != nil {
			return err
		}
		format, err := a.format(tx)
		if err != nil {
			return err
		}
		if waves, err = a.loadWaves(tx, id, format); err != nil {
			return err
		}
		return eachRow(tx, "SELECT at_ms FROM events WHERE session = ? AND at_ms BETWEEN ? AND ? AND kind = ? ORDER BY seq",
			[]any{number, from, to, device.BeatArrived}, func(rows *sql.Rows) error {
				beats = append(beats, 0)
				return rows.Scan(&beats[len(beats)-1])
			})
	})
	return waves, beats, err
}
