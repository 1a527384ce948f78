package device_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"tiltwatch/device"
)

// replace swaps a file's content in one step, and dates it age ago.
func replace(t *testing.T, path, content string, age time.Duration) {
	t.Helper()
	next, when := filepath.Join(t.TempDir(), "next"), time.Now().Add(-age)
	if os.WriteFile(next, []byte(content), 0o600) != nil || os.Chtimes(next, when, when) != nil {
		t.Fatal("cannot write", next)
	}
	// On Windows a rename fails for the moment in which the follower has the file open.
	for try := 0; os.Rename(next, path) != nil; try++ {
		if time.Sleep(time.Millisecond); try == 1000 {
			t.Fatal("cannot replace", path)
		}
	}
}

func TestFollowAFileThatItsWriterHoldsOpen(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "test 1.csv")
	w := watch(t, device.Follow(path, newDecoder))
	w.want("down: is not there")

	file := must(os.Create(path))
	defer file.Close()
	must(file.WriteString(header + rows(1, 2, 120) + "3.000,10"))
	w.want("up", "1", "2")
	must(file.WriteString("00,120,70,\n3.500,,,,Tilt up\n"))
	w.want("3", "Tilt up")

	if err := file.Truncate(0); err != nil {
		t.Fatal(err)
	}
	w.want("down: was emptied")
	must(file.WriteAt([]byte("Exported again\n"+header+rows(1, 3, 120)+"3.500,,,,Tilt up\n"+rows(4, 4, 120)), 0))
	w.want("up", "4")
}

func TestFollowTakesASequelButNoOtherPatient(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "live.csv")
	replace(t, path, header+rows(100, 101, 120), 0)
	w := watch(t, device.Follow(path, newDecoder))
	w.want("up", "100", "101")
	replace(t, path, header+rows(100, 102, 120), 0)
	w.want("102")
	replace(t, path, header+rows(103, 104, 120), 0)
	w.want("103", "104")
	replace(t, path, header+rows(1, 200, 135), 0)
	w.want("down: another recording")
	replace(t, path, header+rows(103, 105, 120), 0)
	w.want("up", "105")
}

func TestFollowAFolder(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	replace(t, filepath.Join(dir, "old.csv"), header+rows(1, 9, 100), time.Hour)
	replace(t, filepath.Join(dir, "b.csv"), header+rows(21, 22, 120), time.Minute)
	replace(t, filepath.Join(dir, "b.HRV.csv"), "Name: x\nTime LFnu-RRI\n1.0;800;\n1.8;800;\n2.6;800;\n", 0)
	replace(t, filepath.Join(dir, "~$b.csv"), header+rows(1, 2, 90), 0)
	w := watch(t, device.Follow(dir, newDecoder))
	w.want("up", "21", "22")
	replace(t, filepath.Join(dir, "c.csv"), header+rows(1, 30, 135), time.Second)
	w.want("down: another recording")
	replace(t, filepath.Join(dir, "b.csv"), header+rows(21, 23, 120), 0)
	w.want("up", "23")
}
