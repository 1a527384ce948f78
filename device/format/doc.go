// Package format reads what monitors send and export, and writes the plain CSV.
//
// Files and live feeds take the same path, so the same bytes give the same beats:
//
//	decoder   bytes to lines; finds the header, or the layout of rows without one
//	table     cells to rows, once the first few have shown their units
//	dialect   one device's habits, a file each
//	timeline  rows to beats in order of time, with their gaps
//	census    the last check of the beats, whatever gave them
//
// What is inferred stands in three lists, each in the order in which it runs:
//
//	guesses        from a table's first rows: columns, units, what a time means
//	steps          row by row: annotations, held values, typos, arrival times
//	otherReadings  from the whole file, which is then read again
//
// Workbooks, MAT files and folders of signals are rendered as text and then go
// the same way. No message quotes a line, since it may name a patient.
package format
