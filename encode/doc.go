// Package encode describes finite transition systems as typed terms, for
// package bmc to check.
//
// A [System] has variables, each of a finite [Type]; an initial condition;
// actions, of which one is taken in each step; and properties. A term such as
// x.Add(y).Le(Const(3)) stands for a value in the current state. Integer terms
// never wrap, and a step that would take a variable out of its type is reported.
//
// Nothing here returns an error. A mistake, such as assigning to a term that is
// not a variable, is kept with its place in the source and returned by the check.
package encode
