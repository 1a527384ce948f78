package configs

import (
	"bytes"
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

//go:embed defaults protocols
var embedded embed.FS

const defaultName = "gdansk"

// Names lists the built-in protocols, the default first.
func Names() []string {
	return []string{defaultName, "italian", "fast-italian", "westminster", "active-stand"}
}

// Default gives the Gdańsk protocol of the papers.
func Default() Protocol {
	p, err := Load("", "")
	if err != nil {
		panic(err) // the embedded files are checked by the tests
	}
	return p
}

// Load gives the named built-in protocol with the file at path laid over it.
// Either may be empty. Without a name, the file's own `protocol` key chooses.
func Load(name, path string) (Protocol, error) {
	if path == "" {
		return Parse(name, "", nil)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return Protocol{}, fmt.Errorf("cannot read the config file: %w", err)
	}
	return Parse(name, path, text)
}

// Parse is [Load] for text that is already in memory; origin names it in errors.
func Parse(name, origin string, text []byte) (Protocol, error) {
	// Windows editors save a byte-order mark, or UTF-16.
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	if err != nil {
		return Protocol{}, fmt.Errorf("%s: save it as UTF-8: %w", origin, err)
	}
	for i, line := range bytes.Split(text, []byte("\n")) {
		if !utf8.Valid(line) {
			return Protocol{}, fmt.Errorf("%s, line %d: it has letters in an old code page: save the file as UTF-8", origin, i+1)
		}
	}
	// Text pasted from a document or a mail has no-break spaces, and some editors end lines in CR alone.
	text = []byte(strings.NewReplacer("\u00a0", " ", "\r\n", "\n", "\r", "\n").Replace(string(text)))
	var own Protocol
	if err := overlay(&own, origin, text); err != nil {
		return Protocol{}, err
	}
	name = strings.ToLower(cmp.Or(name, own.Name, defaultName))
	p, err := builtIn(name)
	if err != nil {
		return Protocol{}, err
	}
	if err := overlay(&p, origin, text); err != nil {
		return Protocol{}, err
	}
	p.Name, p.Alerts.Warning.Model = name, cmp.Or(own.Alerts.Warning.namedModel(), p.Alerts.Warning.Model)
	if err := p.Validate(); err != nil {
		return Protocol{}, fmt.Errorf("%s: %w", cmp.Or(origin, name), err)
	}
	return p, nil
}

// Text gives every setting as TOML, which [Parse] reads back.
func (p *Protocol) Text() string {
	text, err := toml.Marshal(p)
	if err != nil {
		panic(err) // plain numbers and strings always marshal
	}
	return string(text)
}

// Commented gives a built-in protocol and all the defaults, with their
// explanations, as one file for a lab to edit.
func Commented(name string) (string, error) {
	name = cmp.Or(name, defaultName)
	if !slices.Contains(Names(), name) {
		return "", fmt.Errorf("there is no protocol %q: give one of %s", name, strings.Join(Names(), ", "))
	}
	defaults, err := fs.Glob(embedded, "defaults/*.toml")
	if err != nil {
		return "", err
	}
	var parts []string
	for _, path := range append([]string{"protocols/" + name + ".toml"}, defaults...) {
		text, err := embedded.ReadFile(path)
		if err != nil {
			return "", err
		}
		parts = append(parts, string(text))
	}
	return strings.Join(parts, "\n"), nil
}

func builtIn(name string) (Protocol, error) {
	var p Protocol
	text, err := Commented(name)
	if err == nil {
		err = overlay(&p, name, []byte(text))
	}
	return p, err
}

func overlay(p *Protocol, origin string, text []byte) error {
	err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(p)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		var c checker
		for _, e := range unknown.Errors {
			line, _ := e.Position()
			c.failf("%s, line %d: there is no key %s: `tiltwatch protocol` prints all the keys", origin, line, strings.Join(e.Key(), "."))
		}
		return c.err()
	}
	if wrong, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := wrong.Position()
		lines := strings.Split(string(text), "\n")
		return fmt.Errorf("%s, line %d: cannot read `%.80s` (%w): write numbers bare with a decimal point, and words in quotes",
			origin, line, strings.TrimSpace(lines[min(line, len(lines))-1]), err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", origin, err)
	}
	return nil
}
