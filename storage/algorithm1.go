package storage

// Branch is the case of Algorithm 1 that a step took.
type Branch uint8

// The branches of Algorithm 1.
const (
	Charge Branch = iota
	Discharge
	Supply
)

// String is the branch's name in the steps table.
func (b Branch) String() string { return [...]string{"charge", "discharge", "supply"}[b] }

// Share is one storage's part in Algorithm 1, in kg/s.
type Share struct {
	CanInject, CanWithdraw float64
	// Net is the flow into the storage. Where Named, it comes in as the policy's wish.
	Net   float64
	Named bool
}

// Sums of flows that are equal on paper differ by rounding, which must not change the branch.
const branchTolerance = 1e-12

// Algorithm1 clips the flows that are named and sets the others, so that the supply on offer meets the
// demand as far as the storages can make it. Open storages share in proportion to what each can take or give.
func Algorithm1(demand, offered float64, shares []Share) Branch {
	var room, reserve, named float64
	for i := range shares {
		share := &shares[i]
		if share.Named {
			share.Net = min(max(share.Net, -share.CanWithdraw), share.CanInject)
			named += share.Net
			continue
		}
		room += share.CanInject
		reserve += share.CanWithdraw
	}
	surplus := offered - demand - named
	for i := range shares {
		switch share := &shares[i]; {
		case share.Named:
		case surplus > 0 && room > 0:
			share.Net = share.CanInject * min(1, surplus/room)
		case surplus < 0 && reserve > 0:
			share.Net = share.CanWithdraw * max(-1, surplus/reserve)
		default:
			share.Net = 0
		}
	}
	slack := branchTolerance * offered
	switch {
	case demand <= offered+slack:
		return Charge
	case demand <= offered+reserve+max(0, -named)+slack:
		return Discharge
	}
	return Supply
}
