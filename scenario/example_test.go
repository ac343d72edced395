package scenario_test

import (
	"fmt"
	"log"
	"time"

	"h2flow/scenario"
)

func ExampleBuild() {
	keys := scenario.Keys{
		"time": scenario.Keys{"start": time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC), "step": time.Hour, "steps": 3},
		"nodes": []scenario.Keys{
			{"id": "port", "p_min_bar": 50, "p_max_bar": 50},
			{"id": "town", "p_min_bar": 30, "p_max_bar": 70},
		},
		"pipes":       []scenario.Keys{{"id": "line", "from": "port", "to": "town", "length_km": 60, "diameter_in": 24}},
		"supplies":    []scenario.Keys{{"id": "import", "node": "port", "flow_max_t_h": 100, "price_per_kg": 4}},
		"demands":     []scenario.Keys{{"id": "town", "node": "town", "flow_t_h": []float64{36, 54, 72}}},
		"uncertainty": []scenario.Keys{{"target": "demands.*.flow_t_h", "normal": 0.1, "correlation_h": 12}},
	}
	c, err := scenario.Build(keys)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4g m wide, %.4g kg/s in the last step\n", c.Network.Pipes[0].Diameter, c.Demands[0].Flow.At(2))

	_, err = scenario.Build(keys, "pipes.line.to=tonw")
	fmt.Println(err)
	// Output:
	// 0.6096 m wide, 20 kg/s in the last step
	// --set pipes.line.to=tonw: pipes.line.to: there is no node "tonw"; did you mean "town"?
}
