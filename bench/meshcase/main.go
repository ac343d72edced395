// Command meshcase writes a generated meshed transmission network as a case, and prints the case's path.
//
//	go run ./bench/meshcase [-nodes N] [-stations N] [-steps N] [-seed S] FOLDER
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"

	"h2flow/internal/randomnet"
)

func main() {
	path, err := write()
	if err != nil {
		fmt.Fprintln(os.Stderr, "meshcase:", err)
		os.Exit(1)
	}
	fmt.Println(path)
}

func write() (string, error) {
	nodes := flag.Int("nodes", 250, "how many nodes")
	stations := flag.Int("stations", 0, "how many compressor stations (default: one for 25 nodes)")
	steps := flag.Int("steps", 168, "how many hourly steps")
	seed := flag.Uint64("seed", 1, "which network")
	flag.Parse()
	switch {
	case flag.NArg() != 1:
		return "", errors.New("name one folder to write to, after the flags")
	case *nodes < 2 || *steps < 1 || *stations < 0 || *stations > *nodes/2:
		return "", errors.New("a case needs at least 2 nodes and 1 step, and at most one station for 2 nodes")
	}
	if err := os.MkdirAll(flag.Arg(0), 0o777); err != nil {
		return "", err
	}
	if *stations == 0 {
		return randomnet.Write(flag.Arg(0), randomnet.Realistic(*nodes, *steps, *seed))
	}
	return randomnet.Write(flag.Arg(0), randomnet.RealisticWith(*stations, *nodes, *steps, *seed))
}
