package protocol

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"h2flow/control"
	"h2flow/internal/input/diag"
)

var answerKeys = []string{"forecast_steps", "supply_kg_s", "storage_kg_s", "linepack_kg", "pressure_bar", "running", "demand_kg_s"}

// Answer reads a line into a decision. A null leaves a value open. A key or an id that means nothing is an
// error, since a misspelling would otherwise pass for a policy that does nothing. Limits are the engine's to check.
func (k *Codec) Answer(line []byte, decision *control.Decision) error {
	line = bytes.TrimSpace(line)
	if string(line) == "{}" {
		return nil
	}
	var answer map[string]any
	if err := json.Unmarshal(line, &answer); err != nil || answer == nil {
		return notAnObject(line, err)
	}
	for _, key := range slices.Sorted(maps.Keys(answer)) {
		if err := k.read(key, answer[key], decision); err != nil {
			return fmt.Errorf("%s: %w", excerpt(key), err)
		}
	}
	return nil
}

func notAnObject(line []byte, err error) error {
	var mismatch *json.UnmarshalTypeError
	switch {
	case bytes.HasPrefix(line, []byte("{")) && errors.As(err, &mismatch):
		return fmt.Errorf("%s holds a number that is too large", excerpt(string(line)))
	case bytes.HasPrefix(line, []byte("{")):
		return fmt.Errorf("%s is not valid JSON: %w (an answer takes one line, and JSON has no NaN or Infinity)",
			excerpt(string(line)), err)
	}
	return fmt.Errorf("%s is not a JSON object; answer {} to leave everything open, and print anything else to standard error",
		excerpt(string(line)))
}

func (k *Codec) read(key string, value any, decision *control.Decision) error {
	switch key {
	case "forecast_steps":
		return k.readForecastSteps(value)
	case "supply_kg_s":
		return k.supplies.each(value, func(i int, v any) error { return setPoint(&decision.Supply[i], v, 1) })
	case "storage_kg_s":
		return k.storages.each(value, func(i int, v any) error { return setPoint(&decision.Storage[i], v, 1) })
	case "demand_kg_s":
		return k.demands.each(value, func(i int, v any) error { return setPoint(&decision.Demand[i], v, 1) })
	case "linepack_kg":
		return setPoint(&decision.Linepack, value, 1)
	case "pressure_bar":
		return k.nodes.each(value, func(i int, v any) error { return setPoint(&decision.Pressure[i], v, pascalsPerBar) })
	case "running":
		return k.units.each(value, func(unit int, v any) error {
			if after := unit - len(decision.Running); after >= 0 {
				return command(&decision.SupplyRunning[k.switched[after]], v)
			}
			return command(&decision.Running[unit], v)
		})
	}
	return fmt.Errorf("an answer has no such key (it has %s)%s", strings.Join(answerKeys, ", "), diag.Suggest(key, answerKeys))
}

func (k *Codec) readForecastSteps(value any) error {
	if value == nil {
		return nil
	}
	steps, ok := value.(float64)
	if !ok || steps < 0 || steps != math.Trunc(steps) {
		return expected("a whole number of steps, 0 or more", value)
	}
	k.ForecastSteps = int(min(steps, float64(k.c.Steps)))
	return nil
}

// each visits the values of an object whose keys are ids of the section.
func (s *section) each(value any, visit func(i int, value any) error) error {
	byID, ok := value.(map[string]any)
	if !ok && value != nil {
		return expected("an object with a value for each "+s.noun+" that it names", value)
	}
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		i, known := s.index[id]
		if !known {
			return fmt.Errorf("the case has no %s %s%s", s.noun, excerpt(id), diag.Suggest(id, s.ids))
		}
		if err := visit(i, byID[id]); err != nil {
			return fmt.Errorf("%s: %w", excerpt(id), err)
		}
	}
	return nil
}

func setPoint(into *control.SetPoint, value any, unit float64) error {
	switch number := value.(type) {
	case nil:
	case float64:
		*into = control.At(max(-math.MaxFloat64, min(number*unit, math.MaxFloat64)))
	default:
		return expected("a number", value)
	}
	return nil
}

func command(into *control.Command, value any) error {
	switch value {
	case nil:
	case true:
		*into = control.Run
	case false:
		*into = control.Stop
	default:
		return expected("true or false", value)
	}
	return nil
}

func expected(what string, found any) error {
	text, _ := json.Marshal(found) // it was read from JSON
	return fmt.Errorf("expected %s, not %s", what, excerpt(string(text)))
}

// excerpt quotes the start of a program's text, so that it is safe to show in a terminal.
func excerpt(text string) string {
	const longest = 120
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	if strings.Contains(text, `"`) && strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}
