package scenario

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/schema"
	"h2flow/internal/input/table"
)

// Limits on series, within which they fit in memory and can be stored with a run.
const (
	mostSeriesSteps  = 2_000_000
	mostSeriesValues = 20_000_000
)

// column is a name that the case uses for a series, with what the files have to offer for it.
type column struct {
	columnUse
	users []seriesUser
	// files are those that hold it. One with the very name beats those with a name like it.
	files []string
	exact bool
	// found is its name in the file, and zone says how the file's times were read.
	found, zone string
	heading     schema.SeriesHeading
	values      []float64
	least, most float64
	err         error
}

// columnUse tells apart the two ways to resample a column: as a mean, or as whether an element is in service.
type columnUse struct {
	name     string
	isSwitch bool
}

type seriesUser struct {
	record *schema.Record
	stem   string
}

func (u seriesUser) String() string { return qualified(u.record, u.stem) }

// readSeries gives every column that the case uses one value a step. Without a valid time it checks names only.
func (l *loader) readSeries(timed bool) {
	columns := l.usedColumns()
	if timed && len(columns) > 0 && (l.steps > mostSeriesSteps || len(columns)*l.steps > mostSeriesValues) {
		timed = false
		l.Refuse(l.root.Group("time").Place("steps"), "time: %d steps of %d series are past the limit of %d steps or %d values; use fewer or longer steps",
			l.steps, len(columns), mostSeriesSteps, mostSeriesValues)
	}
	offered, whole := l.searchFiles(slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return l.takeGiven(c, timed) }), timed)
	l.columns = map[string][]float64{}
	for _, c := range columns {
		on, isWord := c.yesOrNo()
		switch {
		case isWord:
			for _, user := range c.users {
				user.record.SetNumber(user.stem, on*user.record.Number(user.stem))
			}
		case len(c.files) == 1:
			l.useColumn(c)
		case len(c.files) > 1 || whole: // or else it may be in a file that could not be read
			for _, user := range c.users {
				l.refuseColumn(c, user, offered)
			}
		}
	}
	l.warnOfNumbersAsNames(columns, offered)
}

func (l *loader) usedColumns() (columns []*column) {
	byUse := map[columnUse]*column{}
	for record, key := range l.root.Leaves() {
		if !key.TakesSeries() || record.Text(key.Stem) == "" {
			continue
		}
		use := columnUse{record.Text(key.Stem), key.IsSwitch()}
		if byUse[use] == nil {
			byUse[use] = &column{columnUse: use}
			columns = append(columns, byUse[use])
		}
		byUse[use].users = append(byUse[use].users, seriesUser{record, key.Stem})
	}
	return columns
}

// yesOrNo reads a switch's word, unless a column has that very name.
func (c *column) yesOrNo() (on float64, isWord bool) {
	yes, isWord := table.ParseBool(c.name)
	if yes {
		on = 1
	}
	return on, isWord && c.isSwitch && !c.exact
}

func (l *loader) useColumn(c *column) {
	l.Add(c.err)
	name := c.name
	for other, taken := l.columns[name]; taken && !slices.Equal(other, c.values); other, taken = l.columns[name] {
		name += "'" // the column is in use in the other way too
	}
	l.columns[name] = c.values
	var units []string
	byUnit := map[string][]seriesUser{}
	for _, user := range c.users {
		user.record.SetText(user.stem, name)
		l.checkRange(user, c)
		unit := user.record.Written(user.stem)
		if byUnit[unit] == nil {
			units = append(units, unit)
		}
		byUnit[unit] = append(byUnit[unit], user)
	}
	for _, unit := range units {
		if c.values != nil && c.found != "" {
			l.warnOfUnit(c, byUnit[unit])
			l.readings = append(l.readings, c.describe(byUnit[unit]))
		}
	}
}

func (l *loader) refuseColumn(c *column, user seriesUser, offered []string) {
	const mostShown = 6
	place := user.record.Place(user.stem)
	switch {
	case len(c.files) > 1:
		l.Refuse(place, "%s: the column %q is in %s; name one, as in %q", user, c.name, strings.Join(c.files, " and in "), c.files[0]+":"+c.name)
	case len(offered) == 0:
		l.Refuse(place, "%s: %q is not a number, and the case lists no files under series that could hold it as a column", user, c.name)
	default:
		advice := l.Suggest(c.name, offered)
		if advice != "" {
			part := strings.ToLower(c.name)
			if fits := slices.DeleteFunc(slices.Clone(offered), func(name string) bool { return !strings.Contains(strings.ToLower(name), part) }); len(fits) > 0 {
				advice = fmt.Sprintf("; name one in full, such as %q", fits[:min(len(fits), mostShown)])
			}
		}
		l.Refuse(place, "%s: %q is neither a number nor a column of the series%s", user, c.name, advice)
	}
}

// takeGiven fills a column from the values that a program gave, and says whether there are any.
func (l *loader) takeGiven(c *column, timed bool) bool {
	values, given := l.given[c.name]
	if !given {
		return false
	}
	c.files = []string{""}
	if !timed {
		return true
	}
	if len(values) < l.steps {
		c.err = diag.New("%s has %d values for %d steps; give one for each step", c.name, len(values), l.steps)
	} else if step := slices.IndexFunc(values[:l.steps], func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); step >= 0 {
		c.err = diag.New("%s must be a finite number, not %g at step %d", c.name, values[step], step)
	} else {
		c.setValues(slices.Clone(values[:l.steps]))
	}
	return true
}

func (c *column) setValues(values []float64) {
	c.values, c.least, c.most = values, slices.Min(values), slices.Max(values)
}

func (l *loader) checkRange(user seriesUser, c *column) {
	if len(c.values) == 0 {
		return
	}
	record, stem := user.record, user.stem
	for _, extreme := range []float64{c.least, c.most} {
		scaled := extreme * record.Number(stem)
		if complaint := record.OutOfRange(stem, scaled); complaint != "" {
			at := l.start.Add(time.Duration(slices.Index(c.values, extreme)) * l.step)
			l.Refuse(record.Place(stem), "%s", strings.TrimSuffix(fmt.Sprintf("%s %s, but the series %q makes it %g at %s; %s",
				user, complaint, c.name, scaled, at.Format(time.RFC3339), l.unitConflict(c, user)), "; "))
			return
		}
	}
}

func (l *loader) unitConflict(c *column, user seriesUser) string {
	return user.record.UnitConflict(user.stem, c.heading, l.gas, l.root.Text("currency"))
}

// warnOfUnit gives one warning for the keys that take a column in one unit.
func (l *loader) warnOfUnit(c *column, users []seriesUser) {
	unscaled := slices.IndexFunc(users, func(u seriesUser) bool { return u.record.Number(u.stem) == 1 })
	if unscaled < 0 {
		return
	}
	user := users[unscaled]
	place := user.record.Place(user.stem)
	if conflict := l.unitConflict(c, user); conflict != "" {
		l.warn(place, "%s: the column %q is taken in the key's unit, not in its heading's; %s", user, c.heading.Text, conflict)
	} else if c.isSwitch && slices.ContainsFunc(c.values, func(x float64) bool { return x > 0 && x < 0.5 }) {
		l.warn(place, "%s: the column %q has values between 0 and 1, which count as 1: an element is either in service or not", user, c.found)
	}
}

// warnOfNumbersAsNames finds a constant that is also the name of an unused column, as pandas' 0 is.
func (l *loader) warnOfNumbersAsNames(columns []*column, offered []string) {
	unused := map[float64]string{}
	for _, name := range offered {
		if x, err := strconv.ParseFloat(name, 64); err == nil {
			unused[x] = name
		}
	}
	if len(unused) == 0 {
		return
	}
	for _, c := range columns {
		if x, err := strconv.ParseFloat(c.found, 64); err == nil {
			delete(unused, x)
		}
	}
	for record, key := range l.root.Leaves() {
		if !key.TakesSeries() || !record.Has(key.Stem) || record.Text(key.Stem) != "" {
			continue
		}
		if name, found := unused[record.Number(key.Stem)]; found {
			l.warn(record.Place(key.Stem), "%s is the constant %s; for the column of that name, write {series: %q}", qualified(record, key.Stem), name, name)
			delete(unused, record.Number(key.Stem))
		}
	}
}

// describe says what the keys that take a column in one unit got from it.
func (c *column) describe(users []seriesUser) string {
	const shown = 3
	first := users[0]
	who, unit := first.String(), "taken as "+first.record.Written(first.stem)
	if len(users) > 1 {
		who += fmt.Sprintf(" and %d more", len(users)-1)
	}
	if scale := first.record.Number(first.stem); slices.ContainsFunc(users, func(u seriesUser) bool { return u.record.Number(u.stem) != scale }) {
		unit += " times each one's scale"
	} else if scale != 1 {
		unit += fmt.Sprintf(" times %g", scale)
	}
	if at := strings.IndexAny(c.heading.Text, "(["); at > 0 && !strings.Contains(c.found, c.heading.Text) {
		unit = "given in " + c.heading.Text[at:] + " and " + unit
	}
	var values []string
	for _, x := range c.values[:min(shown, len(c.values))] {
		values = append(values, strconv.FormatFloat(x, 'g', 8, 64))
	}
	return fmt.Sprintf("%s: column %q of %s, %s, %s, first values %s", who, c.found, c.files[0], c.zone, unit, strings.Join(values, ", "))
}
