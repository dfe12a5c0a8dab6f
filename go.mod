module github.com/bmc/bmc

go 1.25

require github.com/spf13/pflag v1.1.0
