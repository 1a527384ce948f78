// Package desktop is what a command owes to the PC around it: to the other
// programs that have its files open, and to a window that closes when it ends.
package desktop

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"
)

// scanTime is how long a virus scanner or an indexer may hold a file that has just been written.
const scanTime = 500 * time.Millisecond

// Replace puts a finished draft in path's place, or says why path stays as it was.
func Replace(draft, path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s, which is a folder: give a file's name", path)
	}
	for deadline := time.Now().Add(scanTime); ; time.Sleep(scanTime / 10) {
		switch err := os.Rename(draft, path); {
		case err == nil:
			return nil
		case !errors.Is(err, fs.ErrPermission) && !isInUse(err):
			return fmt.Errorf("cannot write %s (%w): give another name or folder", path, errors.Unwrap(err))
		case time.Now().After(deadline):
			return fmt.Errorf("%s is open in another program or write-protected, and was left as it is: close it there and try again, or give another name", path)
		}
	}
}
