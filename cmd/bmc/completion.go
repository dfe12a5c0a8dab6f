package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bmc/bmc/internal/backend"
	"github.com/bmc/bmc/internal/catalog"
)

// choices lists the values of the flags that have few.
func choices() map[string]string {
	return map[string]string{
		"engine": "auto unroll induction ic3", "schedule": "interleaved parallel", "solver": strings.Join(backend.Names(), " "),
		"format": "dimacs smtlib aiger table csv json svg", "variant": "intended as-written repaired weak-margin eager",
	}
}

const bashCompletion = `_bmc() {
  local word=${COMP_WORDS[COMP_CWORD]} words model
  case ${COMP_WORDS[COMP_CWORD-1]} in
%s    --property)
      for model in "${COMP_WORDS[@]}"; do
        case $model in %s) words=$("${COMP_WORDS[0]}" list "$model" | sed -n 's/,//g; s/^Properties://p; s/^Goals://p') ;; esac
      done ;;
    *) case $word in -*) words='%s' ;; *) words='%s' ;; esac ;;
  esac
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _bmc bmc
`

func (in *invocation) completion(_ context.Context, operands []string) (int, error) {
	var flags []string
	in.flags.VisitAll(func(f *pflag.Flag) { flags = append(flags, f.Name) })
	first := strings.Join(append(commandNames(), catalog.Names()...), " ")
	var out strings.Builder
	switch operands[0] {
	case "zsh":
		out.WriteString("autoload -U +X bashcompinit && bashcompinit\n")
		fallthrough
	case "bash":
		var cases strings.Builder
		for _, flag := range slices.Sorted(maps.Keys(choices())) {
			fmt.Fprintf(&cases, "    --%s) words='%s' ;;\n", flag, choices()[flag])
		}
		fmt.Fprintf(&out, bashCompletion, &cases, strings.Join(catalog.Names(), "|"), "--"+strings.Join(flags, " --"), first)
	case "fish":
		fmt.Fprintf(&out, "complete -c bmc -a '%s'\n", first)
		for _, flag := range flags {
			if fmt.Fprintf(&out, "complete -c bmc -l %s", flag); choices()[flag] != "" {
				fmt.Fprintf(&out, " -x -a '%s'", choices()[flag])
			}
			out.WriteString("\n")
		}
	default:
		return 0, fmt.Errorf("unknown shell %q; choose bash, zsh or fish", operands[0])
	}
	_, err := io.WriteString(in.stdout, out.String())
	return exitOK, err
}
