package configs

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// checker gathers every wrong value, so that one run names them all.
type checker struct{ problems []error }

func (c *checker) failf(format string, args ...any) {
	c.problems = append(c.problems, fmt.Errorf(format, args...))
}

func (c *checker) between(key string, value, low, high float64) {
	if inRange := value >= low && value <= high; !inRange { // NaN is in no range
		c.failf("%s is %g: give a value from %g to %g", key, value, low, high)
	}
}

func (c *checker) oneOf(key, value string, choices ...string) {
	if !slices.Contains(choices, value) {
		c.failf("%s is %q: give one of %s", key, value, strings.Join(choices, ", "))
	}
}

func (c *checker) err() error { return errors.Join(c.problems...) }
