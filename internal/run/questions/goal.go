package questions

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/statistics"
	"h2flow/internal/results/studyfolder"
)

// Goal is a limit on a figure of the summary, taken over the scenarios.
type Goal struct {
	// name is the figure with its statistic, as written.
	name, relation string
	limit          float64
	// A scenario's figure is its amount over its base. Their mean is the ratio of the sums, as in a comparison.
	amount, base func(*runfolder.Result) float64
	// quantile is NaN for the mean.
	quantile float64
}

var goalForm = regexp.MustCompile(`^(([\w.]+)\((\w+)\)|\w+)(<=|>=|<|>)([^%]+)(%?)$`)

// ParseGoal reads a goal such as "unserved_share<=0.001" or "p95(loss_of_load_h)<3".
func ParseGoal(text string) (*Goal, error) {
	parts := goalForm.FindStringSubmatch(strings.Join(strings.Fields(text), ""))
	if parts == nil {
		return nil, diag.New("--goal %q: write a figure, one of <=, <, >= and >, and a number, in quotes, as in 'unserved_share<=0.00001' or 'p95(loss_of_load_h)<=3'", text)
	}
	g, statistic, figure := &Goal{name: parts[1], relation: parts[4]}, parts[2], parts[3]
	if statistic == "" {
		statistic, figure = "mean", g.name
	}
	var known bool
	if g.limit, known = finite(parts[5]); !known {
		return nil, diag.New("--goal %q: %q is not a number", text, parts[5])
	}
	if parts[6] != "" {
		if !strings.HasSuffix(figure, "_share") {
			return nil, diag.New("--goal %q: only a share can be in percent", text)
		}
		g.limit = tidy(g.limit / 100)
	}
	if g.quantile, known = quantileOf(statistic); !known {
		return nil, diag.New("--goal %q: %q is not mean, min, median, max or a percentile such as p95", text, statistic)
	}
	return g, g.chooseFigure(figure)
}

func finite(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

func quantileOf(statistic string) (float64, bool) {
	if quantile, named := map[string]float64{"mean": math.NaN(), "min": 0, "median": 0.5, "max": 1}[statistic]; named {
		return quantile, true
	}
	digits, isPercentile := strings.CutPrefix(statistic, "p")
	percent, isNumber := finite(digits)
	return percent / 100, isPercentile && isNumber && percent <= 100
}

func (g *Goal) chooseFigure(name string) error {
	names, figures := runfolder.Figures()
	switch name {
	case "unserved_share":
		g.amount, g.base = figures["unserved_kg"], figures["demand_kg"]
	case "served_share":
		g.amount, g.base = func(r *runfolder.Result) float64 { return r.Demand - r.Unserved }, figures["demand_kg"]
	default:
		g.amount, g.base = figures[name], func(*runfolder.Result) float64 { return 1 }
	}
	if names = append(names, "unserved_share", "served_share"); g.amount == nil {
		return diag.New("--goal: there is no figure %q (there are %s)%s", name, strings.Join(names, ", "), diag.Suggest(name, names))
	}
	return nil
}

func (g *Goal) String() string { return g.name + g.relation + studyfolder.Decimal(g.limit) }

// measure takes the goal's statistic over the scenarios. A quantile is the least figure that so many do not exceed.
func (g *Goal) measure(outcomes []studyfolder.Outcome) float64 {
	ratio := func(amount, base float64) float64 {
		if base > 0 {
			return amount / base
		} else if strings.Contains(g.name, "unserved") {
			return 0
		}
		return 1 // without demand, all of it is served
	}
	var amounts, bases float64
	var figures []float64
	for i := range outcomes {
		amount, base := g.amount(&outcomes[i].Result), g.base(&outcomes[i].Result)
		amounts, bases, figures = amounts+amount, bases+base, append(figures, ratio(amount, base))
	}
	if math.IsNaN(g.quantile) {
		return ratio(amounts, bases)
	}
	slices.Sort(figures)
	return statistics.Quantile(g.quantile, figures)
}

func (g *Goal) holds(figure float64) bool {
	if figure == g.limit {
		return strings.HasSuffix(g.relation, "=")
	}
	return figure < g.limit == strings.HasPrefix(g.relation, "<")
}
