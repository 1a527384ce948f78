package archive

import (
	"database/sql"
	"errors"
	"fmt"
)

// applicationID is "TILT", which tells an archive from any other SQLite file.
const applicationID = 0x54494c54

// migrations[n] takes format n to n+1. A released entry never changes: append
// one, and add a file of the old format to the tests.
var migrations = []string{`
CREATE TABLE sessions (
	number       INTEGER PRIMARY KEY,
	id           TEXT NOT NULL UNIQUE,
	started_ms   INTEGER NOT NULL, -- Unix time
	subject      TEXT NOT NULL,
	age          INTEGER,
	notes        TEXT NOT NULL,
	protocol     TEXT NOT NULL,
	settings     TEXT NOT NULL,    -- TOML
	version      TEXT NOT NULL,    -- of the program that recorded it
	source       TEXT NOT NULL,
	suggested    TEXT NOT NULL,
	-- These follow from the events, and are here for listing.
	confirmed    TEXT NOT NULL,
	simulated    INTEGER NOT NULL,
	ended        INTEGER NOT NULL,
	beats        INTEGER NOT NULL,
	last_beat_ms INTEGER NOT NULL  -- Unix time of its arrival
) STRICT;
CREATE TABLE events (
	session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
	seq     INTEGER NOT NULL,
	kind    TEXT NOT NULL,
	at_ms   INTEGER NOT NULL,      -- on the recording's clock
	rr      INTEGER NOT NULL,      -- of a beat, in thousandths; 0 is missing
	sbp     INTEGER NOT NULL,
	dbp     INTEGER NOT NULL,
	flags   INTEGER NOT NULL,
	detail  TEXT,                  -- of any other event, as JSON
	PRIMARY KEY (session, seq)
) STRICT, WITHOUT ROWID;
CREATE TABLE alerts (
	session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
	seq     INTEGER NOT NULL,
	detail  TEXT NOT NULL,         -- as raised, as JSON
	PRIMARY KEY (session, seq)
) STRICT, WITHOUT ROWID;
`, `
ALTER TABLE events ADD COLUMN map INTEGER NOT NULL DEFAULT 0;
`, `
CREATE TABLE wave_sets (
	number   INTEGER PRIMARY KEY AUTOINCREMENT,
	session  INTEGER UNIQUE REFERENCES sessions ON DELETE SET NULL, -- null while it is imported or deleted
	channels TEXT NOT NULL         -- as JSON
) STRICT;
CREATE TABLE waves (
	wave_set INTEGER NOT NULL REFERENCES wave_sets,
	slot     INTEGER NOT NULL,     -- the five seconds in which it lies
	channel  INTEGER NOT NULL,
	first    INTEGER NOT NULL,     -- the number of its first sample
	count    INTEGER NOT NULL,
	packed   BLOB NOT NULL,        -- see package pack
	UNIQUE (wave_set, slot, channel, first)
) STRICT;
`, `
ALTER TABLE sessions ADD COLUMN label TEXT NOT NULL DEFAULT '';
`, `
ALTER TABLE sessions ADD COLUMN conclusion TEXT; -- the doctor's, as JSON
`}

// beatColumns gives what to select for a beat in a format, since an old file is read as it is.
func beatColumns(format int) string {
	if format < 2 {
		return "rr, sbp, dbp, 0, flags"
	}
	return "rr, sbp, dbp, map, flags"
}

type querier interface {
	QueryRow(query string, args ...any) *sql.Row
}

// format gives the file's format version, and refuses one that must not be touched.
func (a *Archive) format(db querier) (int, error) {
	var application, version, tables int
	err := db.QueryRow(`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &version, &tables)
	switch {
	case err != nil:
		return 0, err
	case version < 0 || application != applicationID && (tables > 0 || version > 0):
		return 0, a.damaged(errors.New("it is another program's database"))
	case version > len(migrations):
		return 0, fmt.Errorf("%s has format %d, from a newer tiltwatch; this one reads up to %d and left it as it is: update tiltwatch",
			a.path, version, len(migrations))
	}
	return version, nil
}

// migrate brings the file to the present format. It waits for the first write, so that reading
// changes nothing: the file may be a backup, write-protected, or in use by an older monitor.
func (a *Archive) migrate(tx *sql.Tx) error {
	version, err := a.format(tx)
	if err != nil || version == len(migrations) {
		return err
	}
	if version > 0 && a.lock == nil {
		// A monitor of this version would have migrated it, and an older one could not go on recording.
		lock, err := a.lockFolder()
		if err != nil {
			return fmt.Errorf("%s has format %d, and cannot be brought up to date: %w", a.path, version, err)
		}
		defer func() { _ = lock.Unlock() }()
	}
	for _, migration := range migrations[version:] {
		if _, err := tx.Exec(migration); err != nil {
			return err
		}
	}
	_, err = tx.Exec(fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, len(migrations)))
	return err
}
