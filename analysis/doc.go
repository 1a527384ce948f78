// Package analysis is the mathematics of tiltwatch, with no clock and no I/O.
//
// The asymmetry indices take integers in thousandths of a unit. [MI] and [GPI]
// are running sums: adding or removing an increment costs the same whatever
// the window holds, and leaves no rounding error behind. docs/methods.md has
// the definitions and their sources.
package analysis
