// Package render turns a repair into text that the learner could have written.
//
// An Unparser spells parts of the target with the working query's names and habits. A Fix collects the
// sites; Render narrows them and makes them into edits, and ApplyAndFixUp adds the edits that keep the query
// valid. Untorn widens the sites that are shown to whole parentheses, and
// Template blanks a fix for the shape rung.
//
// The package must not know whether a fix is right, or which of several is best: it asks no solver.
package render
