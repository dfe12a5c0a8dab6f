package main

import (
	"encoding/binary"
	"os"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/testscript"
)

// recode runs "recode FORM,... FROM TO", which saves a text as another editor would.
// The forms, applied in order, are crlf, bom, utf16le and utf16be.
func recode(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[1])
	for form := range strings.SplitSeq(args[0], ",") {
		switch form {
		case "crlf":
			text = strings.ReplaceAll(text, "\n", "\r\n")
		case "bom":
			text = "\ufeff" + text
		case "utf16le":
			text = inUTF16(text, binary.LittleEndian)
		case "utf16be":
			text = inUTF16(text, binary.BigEndian)
		default:
			ts.Fatalf("unknown form %q", form)
		}
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[2]), []byte(text), 0o600))
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

// oversize runs "oversize FILE MIB", which makes a sparse file one byte over that size.
func oversize(ts *testscript.TestScript, _ bool, args []string) {
	mebibytes, err := strconv.ParseInt(args[1], 10, 64)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), nil, 0o600))
	ts.Check(os.Truncate(ts.MkAbs(args[0]), mebibytes<<20+1))
}
