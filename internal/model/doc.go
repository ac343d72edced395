// Package model states a gas network over one period or many as a nonlinear program. A step is the model over one
// period, and a plan is the same model over a chain of them. Each element has one file, with its variables, rows,
// limits and cost.
//
// For periods t of length Δt, with f the fill p / Z(p) of a node and C the gas that it holds for each bar of fill:
//
//	minimise  Σ Δt (price × supply + lost load × shed + tariff × power + handling × (inject + withdraw))
//	          - gas value × (linepack + storage levels) at the end
//
//	node        C (f[t] - f[t-1]) / Δt = flows in - flows out - loss,  p_min <= p <= p_max      Eq 5, 6, 8
//	pipe        Drive(pa, pb) = Loss(q)                                                         Eq 1-4, 9-14
//	valve       flow and drop lie in one branch of a disjunction                                Eq 18
//	compressor  off, or 1 <= pb/pa <= ratio_max and power = q Work(pa, pb) / efficiency         Eq 17, 23-26
//	supply      off, or minimum <= flow <= available, within its ramp and its stock             Eq 15, 16
//	demand      0 <= shed <= asked
//	storage     level[t] = kept × level[t-1] + (inject - withdraw) Δt, within its limits        Eq 19-21
//	cavern      withdraw = 0, or the cavern's pressure is at least its node's                   Eq 22
//
// Fill is proportional to density, so the mass rows are exactly linear. Fills are in bar, flows in kg/s and power in
// MW. Stocks are in kg/s over one step of the case, and the objective is money for each second of one step.
//
// The model's owner makes the discrete choices: each unit's Mode (Eq 7) and each Disjunction's Branch. A
// Relaxed model leaves them open instead. It then charges for the product of two quantities that exclude each other,
// such as a check valve's flow and the pressure against it (Leyffer, López-Calva and Nocedal, SIAM J. Optim. 17, 2006).
package model

import "math"

// Bar and Megawatt are the program's units, in SI.
const (
	Bar      = 1e5
	Megawatt = 1e6
)

// none stands for a variable, row or index that an element does not have.
const none = -1

var unlimited = math.Inf(1)
