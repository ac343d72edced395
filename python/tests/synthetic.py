"""Seeded stand-ins for the public files, so that the tests which read those have twins that always run."""

import math
import random

import pandas as pd

GASLIB_GAS = (
    '<gasTemperature unit="Celsius" value="10"/><calorificValue unit="MJ_per_m_cube" value="40"/>'
    '<normDensity unit="kg_per_m_cube" value="0.8"/><molarMass unit="kg_per_kmol" value="17.9"/>'
    '<pseudocriticalPressure unit="bar" value="46"/><pseudocriticalTemperature unit="K" value="190"/>'
)


def gaslib(stem, count):
    """Write STEM.net and STEM.scn: a tree with some rings, whose sinks need the station at its source."""
    rng = random.Random(count)

    def node(kind, i, low, high, more=""):
        bounds = f'<pressureMin unit="bar" value="{low}"/><pressureMax unit="barg" value="{high}"/>'
        return f'<{kind} id="n{i}"><height unit="m" value="0"/>{bounds}{more}</{kind}>'

    def pipe(start, end):
        size = f'<length unit="km" value="{rng.uniform(2, 20):.3f}"/><diameter unit="mm" value="600"/>'
        return f'<pipe id="p{start}-{end}" from="n{start}" to="n{end}">{size}<roughness unit="mm" value="0.05"/></pipe>'

    def nomination(kind, i, flow):
        return f'<node type="{kind}" id="n{i}"><flow bound="both" unit="1000m_cube_per_hour" value="{flow}"/></node>'

    flows = {i: round(rng.uniform(200, 600) / count, 3) for i in range(2, count, 2)}
    nodes = [node("source", 0, 30, 45, GASLIB_GAS)]
    nodes += [node("sink", i, 50, 70) if i in flows else node("innode", i, 30, 70) for i in range(1, count)]
    links = ['<compressorStation id="station" from="n0" to="n1"/>']
    for i in range(2, count):
        parent = rng.randrange(1, i)
        kind = {3: "shortPipe", 7: "valve"}.get(i % 10)
        links.append(f'<{kind} id="v{i}" from="n{parent}" to="n{i}"/>' if kind else pipe(parent, i))
        if i % 8 == 0 and parent != i - 1:
            links.append(pipe(i, i - 1))
    entries = [nomination("entry", 0, sum(flows.values())), *(nomination("exit", i, q) for i, q in flows.items())]
    texts = {
        "net": ["<network><nodes>", *nodes, "</nodes><connections>", *links, "</connections></network>"],
        "scn": ['<boundaryValue><scenario id="day">', *entries, "</scenario></boundaryValue>"],
    }
    stem.parent.mkdir(parents=True, exist_ok=True)
    for suffix, lines in texts.items():
        stem.with_suffix(f".{suffix}").write_text("\n".join(lines))
    return [stem.with_suffix(f".{suffix}") for suffix in texts]


def smard(path):
    """Write a year of prices as SMARD does: local time, decimal commas, points for thousands. Give the prices."""
    starts = pd.date_range("2024-01-01", "2025-01-01", freq="h", tz="Europe/Berlin", inclusive="left")
    prices = [round(400 + 900 * math.sin(hour / 7), 2) for hour in range(len(starts))]
    lines = ["Datum von;Datum bis;DE/AT/LU [€/MWh] Originalauflösungen;Belgien [€/MWh] Originalauflösungen"]
    for start, price in zip(starts.tz_localize(None), prices, strict=True):
        number = f"{price:,.2f}".translate(str.maketrans(",.", ".,"))
        lines.append(f"{start:%d.%m.%Y %H:%M};{start + pd.Timedelta(hours=1):%d.%m.%Y %H:%M};-;{number}")
    path.write_text("\r\n".join(lines) + "\r\n", encoding="utf-8-sig", newline="")
    return prices


def long_line(folder):
    """Write a case of one pipe in 50 segments, whose offtake jumps, in steps of a minute."""
    (folder / "offtake.csv").write_text("step,q\n" + "".join(f"{t},{60 if t < 100 else 90}\n" for t in range(500)))
    (folder / "line.yaml").write_text(
        "format: 1\ntime: {start: 2024-01-01T00:00:00Z, step: 1m, steps: 500}\nphysics: {max_segment_km: 2}\n"
        "series: [offtake.csv]\nnodes: [{id: a, p_min_bar: 70, p_max_bar: 70}, {id: b, p_min_bar: 30, p_max_bar: 70}]\n"
        "pipes: [{id: line, from: a, to: b, length_km: 100, diameter_mm: 1000}]\n"
        "supplies: [{id: in, node: a, flow_max_kg_s: 200, price_per_kg: 3}]\n"
        "demands: [{id: out, node: b, flow_kg_s: q}]\n"
    )
    return folder / "line.yaml"
