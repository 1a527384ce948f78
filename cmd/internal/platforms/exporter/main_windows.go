// Command exporter stands in for a lab's Windows software, in the ways that such programs write:
//
//	exporter KIND FILE
//
// It writes each line of its input to the file, tries only once, and answers "ok" or "lost".
package main

import (
	"bufio"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

const exclusive = 0

func open(path string, share, disposition uint32) (*os.File, error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	handle, err := windows.CreateFile(name, windows.GENERIC_WRITE, share, nil, disposition, windows.FILE_ATTRIBUTE_NORMAL, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), path), nil
}

// export is a file, and the text that has been written to it.
type export struct {
	path string
	text string
	held *os.File
}

// once opens the file for one write, and holds it for a while.
func (e *export) once(share, disposition uint32, text string, offset int, hold time.Duration) error {
	file, err := open(e.path, share, disposition)
	if err != nil {
		return err
	}
	_, err = file.WriteAt([]byte(text), int64(offset))
	time.Sleep(hold)
	return errors.Join(err, file.Close())
}

// always keeps the file open until the program ends.
func (e *export) always(share uint32, line string) (err error) {
	if e.held == nil {
		if e.held, err = open(e.path, share, windows.OPEN_ALWAYS); err != nil {
			return err
		}
	}
	_, err = e.held.WriteString(line)
	return err
}

func (e *export) write(kind, line string) error {
	switch kind {
	case "exclusive":
		return e.once(exclusive, windows.OPEN_ALWAYS, line, len(e.text), 0)
	case "lock":
		return e.once(exclusive, windows.OPEN_ALWAYS, line, len(e.text), 20*time.Millisecond)
	case "rewrite":
		return e.once(windows.FILE_SHARE_READ, windows.CREATE_ALWAYS, e.text+line, 0, 0)
	case "rename":
		if err := os.WriteFile(e.path+".tmp", []byte(e.text+line), 0o600); err != nil {
			return err
		}
		return os.Rename(e.path+".tmp", e.path)
	case "shared":
		return e.always(windows.FILE_SHARE_READ, line)
	case "private":
		return e.always(exclusive, line)
	}
	panic("no such kind: " + kind)
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: exporter exclusive|lock|rewrite|rename|shared|private FILE")
	}
	e := export{path: os.Args[2]}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		line := lines.Text() + "\r\n"
		if err := e.write(os.Args[1], line); err != nil {
			fmt.Println("lost:", err)
			continue
		}
		e.text += line
		fmt.Println("ok")
	}
}
