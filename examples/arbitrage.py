"""An outside policy: fill the storages when electricity is cheap against the day ahead, and draw on them when dear.

h2flow run --policy rule --policy "arbitrage=exec:python3 examples/arbitrage.py"
"""

import json
import sys
from typing import Any

Message = dict[str, Any]


def decide(network: Message, seen: Message) -> Message:
    price, ahead = seen["electricity_price_per_mwh"], seen["forecast"]["electricity_price_per_mwh"]
    if not ahead:
        return {}
    share_dearer = sum(later > price for later in ahead) / len(ahead)
    storages = network["storages"]
    if share_dearer > 0.75:
        return {"storage_kg_s": storages["inject_max_kg_s"]}
    if share_dearer < 0.25:
        return {"storage_kg_s": {id: -rate for id, rate in storages["withdraw_max_kg_s"].items()}}
    return {}


for line in sys.stdin.buffer:
    message = json.loads(line)
    if message["type"] == "start":
        network = message
        answer: Message = {"forecast_steps": max(1, round(86400 / network["step_s"]))}
    else:
        answer = decide(network, message)
    print(json.dumps(answer), flush=True)
