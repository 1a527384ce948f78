package format

import (
	"bytes"
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strings"
	"unicode"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/wavefile"
)

const digits = "0123456789"

// Export is the files that a device wrote for one recording.
type Export struct {
	// Name is what their names share, less the device's own words. It may be empty.
	Name string
	// Files start with the one that is read first.
	Files []string
}

// Exports sorts the files at the top of fsys into recordings, each with its lists of markers.
// It needs a WFDB header whole, and only the start of any other file. A file that is no recording stands alone.
func Exports(fsys fs.FS) []Export {
	f := &folder{fsys: fsys, dir: ".", in: &configs.Input{}}
	var recordings, lists []Export
	for _, e := range f.exports() {
		if len(e.Files) == 1 && f.holdsOnlyMarkers(e.Files[0]) {
			lists = append(lists, e)
		} else {
			recordings = append(recordings, e)
		}
	}
	var alone []Export
	for _, list := range lists {
		if i := ownerOf(list.Name, recordings); i >= 0 {
			recordings[i].Files = append(recordings[i].Files, list.Files...)
		} else {
			alone = append(alone, list)
		}
	}
	return append(recordings, alone...)
}

// holdsOnlyMarkers tells a list of markers from samples that have a column for them.
func (f *folder) holdsOnlyMarkers(name string) bool {
	if !f.listsMarkers(name) {
		return false
	}
	list, _ := f.readMarkerList(name, new(device.Milli))
	data, _ := f.load(name)
	return 4*(len(list.markers)+1) > bytes.Count(data, []byte("\n"))
}

// ownerOf gives the only recording, or the one whose name shares the most first words with a list's, or -1.
func ownerOf(list string, recordings []Export) int {
	words := func(name string) []string {
		return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	}
	owner, most, listed := -1, -1, words(list)
	for i, r := range recordings {
		own, shared := words(r.Name), 0
		for shared < min(len(own), len(listed)) && own[shared] == listed[shared] {
			shared++
		}
		// Numbers that differ are another person or another visit.
		if strings.ContainsAny(strings.Join(slices.Concat(own[shared:], listed[shared:]), ""), digits) && (len(recordings) > 1 || strings.ContainsAny(list, digits)) {
			continue
		}
		if shared > most {
			owner, most = i, shared
		} else if shared == most {
			owner = -1
		}
	}
	if most == 0 && len(recordings) > 1 {
		return -1
	}
	return owner
}

// family is a device that writes several files. Given the one with the beats, it gives the
// recording's name and tells the others; for any other file it gives nil.
type family func(f *folder, file string) (name string, belongs func(other string) bool)

var families = []family{novaFamily, nexfinFamily, taskForceFamily, empaticaFamily}

// exports sorts the folder's files by what devices write together.
func (f *folder) exports() (exports []Export) {
	var files []string
	for _, e := range f.entries() {
		if !e.IsDir() {
			files = append(files, e.Name())
		}
	}
	heads, names := wavefile.Headers(f.fsys, f.dir, files), map[string]string{}
	for _, file := range files {
		for _, family := range families {
			if heads[file] != "" {
				break
			}
			name, belongs := family(f, file)
			if belongs == nil {
				continue
			}
			names[file] = name
			for _, other := range files {
				if _, isHead := names[other]; !isHead && heads[other] == "" && belongs(other) {
					heads[other] = file
				}
			}
			break
		}
	}
	parts := map[string][]string{}
	for _, file := range files {
		head := heads[file]
		if heads[head] != "" {
			head = "" // headers that name each other
		}
		parts[head] = append(parts[head], file)
	}
	for _, file := range parts[""] {
		name, known := names[file]
		if !known {
			name = cmp.Or(strings.TrimSuffix(file, path.Ext(file)), file)
		}
		exports = append(exports, Export{Name: strings.Trim(name, " _-."), Files: append([]string{file}, parts[file]...)})
	}
	return exports
}

func novaFamily(f *folder, file string) (string, func(string) bool) {
	prefix, ok := novaPrefix(file)
	if !ok {
		return "", nil
	}
	if title, _, _ := f.bestNovaSignal(prefix, novaSignals[0]); title == "" {
		return "", nil
	}
	return prefix, func(other string) bool {
		// What follows is a signal's name, and no more of another export's number.
		rest, ok := strings.CutPrefix(other, prefix)
		own, isRead := novaPrefix(other)
		return ok && (!isRead || own == prefix) && !strings.ContainsAny(rest[:min(1, len(rest))], digits)
	}
}

func nexfinFamily(_ *folder, file string) (string, func(string) bool) {
	name, ok := strings.CutSuffix(strings.TrimSuffix(file, path.Ext(file)), "_100")
	if !ok {
		return "", nil
	}
	return name, func(other string) bool {
		// A lab's own files may be numbered so too.
		rest, ok := strings.CutPrefix(other, name+"_")
		return ok && (other == nexfinMarkerFile(file) || len(rest) == len("103.bin") && strings.EqualFold(path.Ext(rest), ".bin"))
	}
}

func taskForceFamily(_ *folder, file string) (string, func(string) bool) {
	stem := strings.TrimSuffix(file, path.Ext(file))
	if !strings.EqualFold(path.Ext(stem), ".BeatToBeat") {
		return "", nil
	}
	name := strings.TrimSuffix(stem, path.Ext(stem))
	return name, func(other string) bool { return strings.HasPrefix(other, name+".") && taskForceSibling(other) != "" }
}

func empaticaFamily(f *folder, file string) (string, func(string) bool) {
	if !strings.EqualFold(file, "IBI.csv") {
		return "", nil
	}
	data, _ := f.load(file) // a fault shows when it is read
	if first, _, _ := bytes.Cut(data, []byte("\n")); empaticaLayout(string(bytes.TrimSpace(first))) == nil {
		return "", nil
	}
	others := []string{"acc.csv", "bvp.csv", "eda.csv", "hr.csv", "temp.csv", "tags.csv", "info.txt"}
	return "", func(other string) bool { return slices.Contains(others, strings.ToLower(other)) }
}
