"""An outside policy: pack the pipes while electricity is cheap against the day ahead, and draw on them when dear.

h2flow run --policy rule --policy "linepack=exec:python3 examples/linepack.py"
"""

import json
import sys
from typing import Any

Message = dict[str, Any]


def decide(network: Message, seen: Message) -> Message:
    price, ahead = seen["electricity_price_per_mwh"], seen["forecast"]["electricity_price_per_mwh"]
    if not ahead:
        return {}
    cheapness = sum(later > price for later in ahead) / len(ahead)
    empty, full = (sum(network["nodes"][bound].values()) for bound in ("linepack_min_kg", "linepack_max_kg"))
    target = empty + (0.5 + 0.3 * cheapness) * (full - empty)
    return {"linepack_kg": seen["linepack_kg"] + 0.2 * (target - seen["linepack_kg"])}


for line in sys.stdin.buffer:
    message = json.loads(line)
    if message["type"] == "start":
        network = message
        answer: Message = {"forecast_steps": max(1, round(86400 / network["step_s"]))}
    else:
        answer = decide(network, message)
    print(json.dumps(answer), flush=True)
