package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"strings"

	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// onlyWarnings stands in for Beam's log, which tells one failure many times over. The job's error tells it once.
type onlyWarnings struct{}

func (onlyWarnings) Enabled(_ context.Context, level slog.Level) bool { return level == slog.LevelWarn }
func (h onlyWarnings) WithAttrs([]slog.Attr) slog.Handler             { return h }
func (h onlyWarnings) WithGroup(string) slog.Handler                  { return h }

func (onlyWarnings) Handle(_ context.Context, r slog.Record) error {
	printWarning(strings.TrimPrefix(r.Message, "[SDK] "))
	return nil
}

func warn(warnings []loaders.Warning) {
	for _, w := range warnings {
		printWarning(wording.ForCommand(w.String()))
	}
}

func printWarning(text string) { fmt.Fprintln(os.Stderr, "polyq-cluster: warning:", text) }
