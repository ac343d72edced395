// Command baselines computes the benchmark's stored costs again, and rewrites them and the manual's leaderboard.
// Run it from the top of the repository. A released suite is frozen: its file must not change.
//
//	go run ./bench/baselines
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"h2flow/control/policies"
	"h2flow/engine"
	"h2flow/internal/results/scorecard"
	"h2flow/internal/run/benchmark"
)

const storedPath, manualPath = "internal/run/benchmark/v1.json", "docs/benchmark.md"

var leaderboard = regexp.MustCompile(`(?m)^\| policy \| score .*\n(\|.*\n)+`)

func main() {
	if err := rewrite(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "baselines:", err)
		os.Exit(1)
	}
}

func rewrite(ctx context.Context) error {
	manual, err := os.ReadFile(manualPath)
	if err != nil || !leaderboard.Match(manual) {
		return errors.Join(err, errors.New("there is no leaderboard in "+manualPath))
	}
	tasks, err := benchmark.Tasks()
	if err != nil {
		return err
	}
	episodes, err := playAll(ctx, tasks)
	if err != nil {
		return err
	}
	lines := make([][]byte, len(episodes))
	for i, episode := range episodes {
		if lines[i], err = json.Marshal(episode); err != nil {
			return fmt.Errorf("%+v: %w", episode, err)
		}
	}
	table := markdown(benchmark.ScoreBaselines(episodes, tasks))
	fmt.Print(table)
	return errors.Join(
		os.WriteFile(storedPath, fmt.Appendf(nil, "[\n%s\n]\n", bytes.Join(lines, []byte(",\n"))), 0o666),
		os.WriteFile(manualPath, leaderboard.ReplaceAllLiteral(manual, []byte(table)), 0o666))
}

func playAll(ctx context.Context, tasks []*benchmark.Task) ([]scorecard.Episode, error) {
	count := 0
	for _, task := range tasks {
		count += task.Futures * len(benchmark.Baselines)
	}
	episodes := make([]scorecard.Episode, count)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	next := episodes
	for _, task := range tasks {
		fmt.Fprintln(os.Stderr, task.Name)
		for _, policy := range benchmark.Baselines {
			for k := 1; k <= task.Futures; k++ {
				into := &next[0]
				next = next[1:]
				group.Go(func() (err error) {
					*into, err = play(ctx, task, k, policy)
					return err
				})
			}
		}
	}
	return episodes, group.Wait()
}

func play(ctx context.Context, task *benchmark.Task, k int, policy string) (episode scorecard.Episode, err error) {
	if policy != benchmark.Bound {
		specs, err := policies.Parse([]string{policy})
		if err != nil {
			return episode, err
		}
		return benchmark.Play(ctx, task, k, specs[0])
	}
	future, err := task.Future(k)
	if err != nil {
		return episode, err
	}
	simulation, err := engine.New(future)
	if err != nil {
		return episode, err
	}
	cost, err := policies.LowerBound(ctx, future, simulation.State())
	return scorecard.Episode{Task: task.Name, Policy: policy, Future: k, Cost: cost}, err
}

func markdown(baselines scorecard.Table) string {
	card := scorecard.Card{Baselines: baselines}
	var text strings.Builder
	for i, cells := range card.Ranking() {
		fmt.Fprintf(&text, "| %s |\n", strings.ReplaceAll(strings.Join(cells, " | "), " (stored)", ""))
		if i == 0 {
			fmt.Fprintf(&text, "|---%s|\n", strings.Repeat("|--:", len(cells)-1))
		}
	}
	return text.String()
}
