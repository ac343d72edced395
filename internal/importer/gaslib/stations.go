package gaslib

import (
	"fmt"
	"math"

	"h2flow/internal/importer/draft"
)

// ambientCelsius is the air temperature at which a drive's power is read.
const ambientCelsius = 15

// machine is what a case keeps of one compressor with its drive.
type machine struct {
	power, efficiency float64 // zero where unknown
}

// readStations gives each station the power of its strongest configuration, and its machines' mean best efficiency.
func (n *network) readStations(stations []*element) {
	byID := map[string]*draft.Compressor{}
	for _, unit := range n.Compressors {
		byID[unit.ID] = unit
	}
	for _, station := range stations {
		id := station.attribute("id")
		unit := byID[id]
		if unit == nil {
			n.reader.Record(station.file, station.line, station.name, id).Refuse("is not in the network; is this the right .cs file?")
			return
		}
		delete(byID, id)
		n.readStation(station, unit)
	}
	for _, unit := range n.Compressors {
		if byID[unit.ID] != nil {
			n.Assumed.About(unit.ID, "Stations with no .cs data have no limit on power, and the default efficiency")
		}
	}
	if len(stations) > 0 {
		n.Assumed.Add("A station is one unit, with the power of its strongest configuration at %d °C and the best efficiency "+
			"of its machines at mid speed", ambientCelsius)
		n.Dropped.Add("The machines' speed ranges, surge and choke lines and measured points, and the drives' fuel curves")
	}
}

func (n *network) readStation(station *element, unit *draft.Compressor) {
	drives := map[string]*draft.Record{}
	for _, e := range station.under("drives") {
		drive := n.record(e, e.name)
		drives[drive.ID] = drive
		drive.SkipAll()
	}
	machines := map[string]machine{}
	var all []string
	efficiencies, rated := 0.0, 0.0
	for _, e := range station.under("compressors") {
		r := n.record(e, e.name)
		m := n.readMachine(r, drives[r.Text("drive")])
		machines[r.ID], all = m, append(all, r.ID)
		if m.efficiency > 0 {
			efficiencies, rated = efficiencies+m.efficiency, rated+1
		}
		r.SkipAll()
	}
	if rated > 0 {
		unit.Efficiency = math.Round(efficiencies/rated*1000) / 1000
	}
	for _, members := range configurations(station, all) {
		sum := 0.0
		for _, id := range members {
			if machines[id].power == 0 {
				unit.PowerMax = 0
				n.Assumed.About(unit.ID, "Stations with a drive of unknown power have no limit on power")
				return
			}
			sum += machines[id].power
		}
		unit.PowerMax = max(unit.PowerMax, math.Round(sum/1e3)*1e3)
	}
}

// configurations lists the machines that may run together: all of them, if the station names no configuration.
func configurations(station *element, all []string) [][]string {
	var sets [][]string
	for _, configuration := range station.under("configurations") {
		var members []string
		for _, member := range configuration.under("stage") {
			members = append(members, member.attribute("id"))
		}
		sets = append(sets, members)
	}
	if len(sets) == 0 {
		return [][]string{all}
	}
	return sets
}

func (n *network) readMachine(r, drive *draft.Record) machine {
	slowest, fastest := n.quantityOr(r, "speedMin", speed, 0), n.quantityOr(r, "speedMax", speed, 0)
	m := machine{efficiency: r.NumberOr("adiabaticEfficiency", 0)}
	// At one speed the efficiency is a parabola in the flow.
	if eta := biquadratic(r, "eta_ad_isoline_coeff_", (slowest+fastest)/2); eta[2] < 0 {
		m.efficiency = eta[0] - eta[1]*eta[1]/(4*eta[2])
	}
	if m.efficiency < 0.3 || m.efficiency > 1 {
		m.efficiency = 0
	}
	if drive == nil {
		return m
	}
	m.power = n.quantityOr(drive, "powerMax", power, 0)
	const samples = 50
	for i := range samples + 1 {
		kilowatts := biquadratic(drive, "power_fun_coeff_", slowest+(fastest-slowest)*float64(i)/samples)
		m.power = max(m.power, 1e3*(kilowatts[0]+ambientCelsius*(kilowatts[1]+ambientCelsius*kilowatts[2])))
	}
	return m
}

// biquadratic evaluates nine coefficients at a speed, which leaves a parabola in the other variable.
func biquadratic(r *draft.Record, prefix string, speed float64) (parabola [3]float64) {
	for i := range 9 {
		parabola[i/3] += r.NumberOr(fmt.Sprint(prefix, i+1), 0) * math.Pow(speed, float64(i%3))
	}
	return parabola
}
