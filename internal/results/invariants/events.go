package invariants

import (
	"cmp"
	"math"

	"h2flow/engine"
	"h2flow/scenario"
)

// presence says whether a state holds. Within a tolerance of its edge the engine may call it either way.
type presence uint8

const (
	absent presence = iota
	unclear
	present
)

func presenceOf(clearlyPresent, clearlyAbsent bool) presence {
	switch {
	case clearlyPresent:
		return present
	case clearlyAbsent:
		return absent
	}
	return unclear
}

// condition follows a lasting state of one element, and whether an event stands for it.
type condition struct {
	before    presence
	announced bool
}

type eventKey struct {
	kind    engine.EventKind
	element string
}

// eventLog has the events of the step, and the states that earlier ones announced.
type eventLog struct {
	counts                               map[eventKey]int
	violation, cut, lowFlow, full, empty []condition
	valveLow, storageLow                 []condition
	short, tripped                       []bool
	// out has the compressors, supplies, storages, pipes and valves.
	out []bool
	// outages counts the changes that the step must announce; ids of different sections may be the same.
	outages  map[eventKey]int
	pipeFlow []float64
}

func newEventLog(c *scenario.Case) eventLog {
	compressors, storages := len(c.Network.Compressors), len(c.Storages)
	log := eventLog{
		counts: map[eventKey]int{}, outages: map[eventKey]int{},
		violation: make([]condition, len(c.Network.Nodes)), cut: make([]condition, len(c.Supplies)),
		lowFlow: make([]condition, compressors), full: make([]condition, storages), empty: make([]condition, storages),
		valveLow: make([]condition, len(c.Network.Valves)), storageLow: make([]condition, storages),
		short: make([]bool, len(c.Demands)), tripped: make([]bool, compressors),
		out: make([]bool, compressors+len(c.Supplies)+storages+len(c.Network.Pipes)+len(c.Network.Valves)), pipeFlow: make([]float64, len(c.Network.Pipes)),
	}
	// Starting full or empty is no change, so it needs no event.
	for i := range c.Storages {
		store := &c.Storages[i]
		log.full[i].announced = store.Capacity-store.Initial <= nearBound*store.Capacity
		log.empty[i].announced = store.Initial-store.Min <= nearBound*store.Capacity
	}
	return log
}

func (l *eventLog) read(events []engine.Event) {
	clear(l.counts)
	for i := range events {
		l.counts[eventKey{events[i].Kind, events[i].Element}]++
	}
}

func (l *eventLog) count(kind engine.EventKind, element string) int {
	return l.counts[eventKey{kind, element}]
}

// follow checks that an event announces a state when it begins, and neither while it lasts nor without it.
func (k *Checker) follow(state *condition, kind engine.EventKind, id string, now presence) {
	count := k.log.count(kind, id)
	state.announced = (state.announced || count > 0) && now != absent
	switch {
	case count > 0 && now == absent:
		k.require(Events, false, id, string(kind)+" without its cause")
	case count > 1 || count > 0 && now == present && state.before == present:
		k.require(Events, false, id, string(kind)+" is repeated while the state lasts")
	case now == present && !state.announced:
		k.require(Events, false, id, string(kind)+" is missing")
	default:
		k.require(Events, true, id, "")
	}
	state.before = now
}

// expect checks that an event of the step comes exactly as often as its cause.
func (k *Checker) expect(kind engine.EventKind, id string, causes int) {
	if k.log.count(kind, id) == causes {
		k.require(Events, true, id, "")
	} else {
		k.require(Events, false, id, string(kind)+" is missing or without its cause")
	}
}

// expectIf checks that an event comes once if its cause holds, and otherwise not at all.
func (k *Checker) expectIf(cause bool, kind engine.EventKind, id string) {
	if cause {
		k.expect(kind, id, 1)
	} else {
		k.expect(kind, id, 0)
	}
}

// nearBound is the share of its capacity within which a storage may be called full or empty.
const nearBound = 1e-2

func (k *Checker) checkStorageEvents(i int) {
	if !k.has(StoragesTable) {
		return
	}
	store, level := &k.c.Storages[i], k.record.Storages[i].Level
	near := nearBound * store.Capacity
	k.follow(&k.log.full[i], engine.StorageFull, store.ID, presenceOf(level >= store.Capacity, level < store.Capacity-near))
	k.follow(&k.log.empty[i], engine.StorageEmpty, store.ID, presenceOf(level <= store.Min, level > store.Min+near))
}

// checkEvents checks the events that no element's own check has seen.
func (k *Checker) checkEvents() {
	if k.has(CompressorsTable) {
		for i, recorded := range k.record.Compressors {
			id := k.c.Network.Compressors[i].ID
			k.expectIf(recorded.Started, engine.CompressorStart, id)
			k.expectIf(recorded.Stopped, engine.CompressorStop, id)
			k.require(Events, !recorded.Running || k.log.count(engine.CompressorTrip, id) == 0, id, "compressor_trip of a running unit")
		}
	}
	if k.has(DemandsTable) {
		k.checkShortfalls()
	}
	if k.has(PipesTable) {
		k.checkReversals()
	}
	k.checkOutages()
}

func (k *Checker) checkShortfalls() {
	for i, recorded := range k.record.Demands {
		id, requested := k.c.Demands[i].ID, k.inputs.Demand[i]
		was := k.log.short[i]
		short := was
		if k.log.count(engine.ShortfallBegin, id)+k.log.count(engine.ShortfallEnd, id) > 0 {
			short = !was
		}
		if requested-recorded.Served > limitTolerance*(requested+k.idle) {
			short = true
		} else if recorded.Served >= requested {
			short = false
		}
		k.expectIf(short && !was, engine.ShortfallBegin, id)
		k.expectIf(was && !short, engine.ShortfallEnd, id)
		k.log.short[i] = short
	}
}

// checkReversals demands an event where a pipe's flow clearly turns from one step to the next.
func (k *Checker) checkReversals() {
	const clearShare = 1e-2 // of the step's largest flow
	least := clearShare*k.largest + leastDemand
	for i := range k.record.Pipes {
		id, flow, before := k.c.Network.Pipes[i].ID, k.record.Pipes[i].Flow, k.log.pipeFlow[i]
		if math.Abs(flow) <= least {
			flow = 0
		}
		if flow*before != 0 {
			k.require(Events, flow*before > 0 || k.log.count(engine.FlowReversal, id) > 0, id, "flow_reversal is missing")
		}
		k.log.pipeFlow[i] = flow
	}
}

func (k *Checker) checkOutages() {
	clear(k.log.outages)
	next := 0
	see := func(id string, inService bool) {
		if k.log.out[next] && inService {
			k.log.outages[eventKey{engine.OutageEnd, id}]++
		} else if !k.log.out[next] && !inService {
			k.log.outages[eventKey{engine.OutageBegin, id}]++
		}
		k.log.out[next] = !inService
		next++
	}
	for i, available := range k.inputs.CompressorAvailable {
		see(k.c.Network.Compressors[i].ID, available)
	}
	for i, inService := range k.inputs.SupplyInService {
		see(k.c.Supplies[i].ID, inService)
	}
	for i, inService := range k.inputs.StorageInService {
		see(k.c.Storages[i].ID, inService)
	}
	written := "" // the segments of a pipe go out as one
	for i, out := range k.inputs.PipeOut {
		if id := cmp.Or(k.c.Network.Pipes[i].Parent, k.c.Network.Pipes[i].ID); id != written {
			see(id, !out)
			written = id
		}
	}
	for i, out := range k.inputs.ValveOut {
		see(k.c.Network.Valves[i].ID, !out)
	}
	for key, causes := range k.log.outages {
		k.expect(key.kind, key.element, causes)
	}
	for i := range k.record.Events {
		if event := &k.record.Events[i]; event.Kind == engine.OutageBegin || event.Kind == engine.OutageEnd {
			k.expect(event.Kind, event.Element, k.log.outages[eventKey{event.Kind, event.Element}])
		}
	}
}
