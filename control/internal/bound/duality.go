package bound

import "h2flow/internal/solver/nlp"

// lagrangian is the least, over the boxes of the first vars variables, of their cost less each row times its dual, with
// the bounds of the first rows rows. A law counts as its tangent at the point last evaluated. By weak duality that is
// a lower bound whatever the point and the duals are, if the rows after those are left out: they only price the variables.
func lagrangian(p *nlp.Program, vars, rows int) float64 {
	duals, reduced, total := make([]float64, len(p.Dual)), append([]float64(nil), p.Cost...), 0.0
	for row := range duals {
		duals[row] = usableDual(p, nlp.Row(row))
		if row >= rows || duals[row] == 0 {
			continue
		}
		bound := p.RowLower[row]
		if duals[row] < 0 {
			bound = p.RowUpper[row]
		}
		if p.IsLaw[row] {
			bound -= p.Value[row]
		}
		total += duals[row] * bound
	}
	for e, row := range p.EntryRow {
		v, priced := p.EntryVar[e], p.Slope[e]*duals[row]
		if reduced[v] -= priced; p.IsLaw[row] && int(row) < rows {
			total += priced * p.X[v]
		}
	}
	for v, cost := range reduced[:vars] {
		if cost > 0 {
			total += cost * p.Lower[v]
		} else if cost != 0 {
			total += cost * p.Upper[v]
		}
	}
	return total
}

// usableDual is a row's dual, or zero where that presses on a bound that the row does not have.
func usableDual(p *nlp.Program, row nlp.Row) float64 {
	dual := p.Dual[row]
	if dual > 0 && p.RowLower[row] > -unlimited || dual < 0 && p.RowUpper[row] < unlimited {
		return dual
	}
	return 0
}
