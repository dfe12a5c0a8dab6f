// Package cadical links the CaDiCaL solver of Armin Biere and others, if the
// program is built with the tag cadical. That needs cgo and the library, which
// Debian calls libcadical-dev.
package cadical
