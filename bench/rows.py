"""The rows of the table, in groups that can be measured alone."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import cases
import plans
import steps
from program import PANDAPIPES_PYTHON, Program, Run, ask_peer, output_of
from row import Row, duration, faster, figure, longer

MONTH = 720
LOOKAHEAD_HOURS = 336
GASLIB = ("data/gaslib/GasLib-582-v2.net", "data/gaslib/GasLib-582-v2.scn")
SCHUTTERWALD = ("data/pandapipes/gas_net_schutterwald_1bar.json",)
MESH_SEEDS = (1, 2, 3)
VALLEY_GAS_VALUE = 4
# What a linear transport cannot say: friction, linepack, compression and switching.
WIDE_VALLEY = (
    "pipes.*.diameter_mm=2000",
    "physics.linepack=false",
    "nodes.*.p_min_bar=20",
    "nodes.*.p_max_bar=80",
    "compressors.*.ratio_max=1",
    *(f"supplies.*.{key}=0" for key in ("flow_min_running_kg_s", "start_cost", "min_down_h")),
    f"gas_value_per_kg={VALLEY_GAS_VALUE}",
)
IN_PROPORTION = 12  # ten times, with room for noise


def memory(work: str, run: Run, most_mb: float) -> Row:
    result = f"{run.peak_mb:,.0f} MB"
    return Row(work + shed(run), duration(run.cpu_seconds), "", result, f"< {most_mb:,.0f} MB", run.peak_mb < most_mb)


def shed(*runs: Run) -> str:
    """A network that cannot serve its demand is different work, so the table says so."""
    share = max(run.unserved_share for run in runs)
    return f" ({share:.1%} of demand shed)" if share >= 0.005 else ""


class Bench:
    def __init__(self, program: Program, scratch: Path, shared: Path) -> None:
        self.program, self.scratch, self.shared = program, scratch, shared
        self.notes: list[str] = []

    @cached_property
    def belgium(self) -> Path:
        try:
            return cases.public(self.shared, "cases/belgium/belgium.yaml")[0]
        except cases.MissingDataError as missing:
            self.notes.append(f"The built-in example stands in for the Belgian case: {missing}.")
            output_of(self.program.binary, "run", "--prepare", "--out", self.scratch / "example")
            return self.scratch / "example/case/case.yaml"

    @cached_property
    def rule_year(self) -> Run:
        return self.program.fastest(5, self.belgium)

    @cached_property
    def pandapipes_step(self) -> float:
        return self.time_pandapipes("the Belgian network", self.belgium)

    def time_pandapipes(self, name: str, path: Path) -> float:
        answer = ask_peer("peer_pandapipes.py", path, python=PANDAPIPES_PYTHON)
        start = "the last step's" if answer["from_last_pressures"] else "nominal"
        numba = "with" if answer["numba"] else "without"
        self.notes.append(
            f"On {name}, pandapipes {answer['version']} was fastest {numba} numba, starting from {start} pressures."
        )
        return float(answer["step_seconds"])

    def rule(self) -> Iterator[Row]:
        ours = self.rule_year.step_seconds
        yield faster("Belgian year, `rule`", ours, "pandapipes", self.pandapipes_step, 75, " a step")

    def lp(self) -> Iterator[Row]:
        chains = ask_peer("lpchain/highs.py", self.belgium, "--steps=8760", "--repeats=2", "--json")
        programs = sum(chain["programs"] for chain in chains)

        def mean_seconds(key: str) -> float:
            return float(sum(chain[key] * chain["programs"] for chain in chains) / programs / 1e6)

        difference = max(chain["largest_difference"] for chain in chains)
        unsolved = sum(chain["highs_unsolved"] for chain in chains)
        self.notes.append(
            f"HiGHS's optima are within a share of {difference:.0e} of h2flow's; it found none for {unsolved} programs."
        )
        work = f"Its {programs:,} linear programs, in order"
        yield faster(work, mean_seconds("h2flow_us"), "HiGHS, warm", mean_seconds("highs_us"), 5, " each")

    def dynamic(self) -> Iterator[Row]:
        run = self.program.run(self.belgium, "--policy=dynamic")
        yield faster("Belgian year, `dynamic`", run.step_seconds, "pandapipes", self.pandapipes_step, 1, " a step")
        yield memory("The same run", run, 500)

    def pypsa(self) -> Iterator[Row]:
        daily = ask_peer("peer_pypsa.py", self.belgium, str(MONTH), str(LOOKAHEAD_HOURS))
        policy = f"--policy=dynamic:lookahead_h={LOOKAHEAD_HOURS}:replan_h=1"
        ours = self.program.fastest(2, self.belgium, f"--steps={MONTH}", policy).cpu_seconds
        work, plans = "Belgian month, `dynamic`, a plan every hour", daily["plans"]
        peer = f"PyPSA, a plan every hour (scaled from {plans} plans)"
        yield faster(work, ours, peer, daily["seconds"] * MONTH / plans, 20)
        yield faster("The same run", ours, "PyPSA, a plan only once a day", daily["seconds"], None)

    def grids(self) -> Iterator[Row]:
        yield from plans.grids(self.program)

    def kernnetz(self) -> Iterator[Row]:
        yield from plans.kernnetz(self.program, self.shared)

    def planners(self) -> Iterator[Row]:
        yield from plans.against_release(self.program, Program.of_release(self.scratch), self.shared)

    def valley(self) -> Iterator[Row]:
        output_of(self.program.binary, "init", "valley", self.scratch / "valley")
        folders = {"The built-in valley": self.scratch / "valley", "A user's valley": self.shared / "cases/valley"}
        for name, folder in folders.items():
            case = cases.public(folder, "case.yaml")[0]
            ours = self.program.run(case, "--policy=oracle", *(f"--set={key}" for key in WIDE_VALLEY)).total_cost
            theirs = ask_peer("valley_pypsa.py", case, str(VALLEY_GAS_VALUE))["total_cost"]
            excess = ours / theirs - 1
            cells = f"{name}, wide pipes, `oracle`'s cost", figure(ours), f"PyPSA: {figure(theirs)}", f"{excess:+.3%}"
            yield Row(*cells, "within 0.1%", abs(excess) <= 1e-3)

    def imported_week(self, name: str, sources: list[Path]) -> tuple[Run, Row]:
        case = cases.imported_week(self.program.binary, sources, self.scratch / f"{name}.yaml")
        run, nodes = self.program.fastest(3, case), cases.count_nodes(case)
        belgian = self.rule_year.step_seconds / cases.count_nodes(self.belgium)
        work = f"{name}, {nodes:,} nodes, a week{shed(run)}"
        return run, longer(work, run.step_seconds / nodes, "Belgian year", belgian, 5, " a node and step")

    def gaslib(self) -> Iterator[Row]:
        sources = cases.public(self.shared, *GASLIB)
        yield self.imported_week("GasLib-582", sources)[1]

    def schutterwald(self) -> Iterator[Row]:
        sources = cases.public(self.shared, *SCHUTTERWALD)
        run, per_node = self.imported_week("Schutterwald", sources)
        yield per_node
        theirs = self.time_pandapipes("Schutterwald", sources[0])
        yield faster("The same run", run.step_seconds, "pandapipes", theirs, 3, " a step")

    def design(self) -> Iterator[Row]:
        times = ask_peer("design_scip.py", "--h2flow", self.program.binary, "--seeds=3", "--limit=30", "--json")
        excess = times["excess"]
        peer = f"SCIP, stopped {figure(100 * excess)}% above that cost" if excess else "SCIP, to the same cost"
        row = faster("`design` on gasnet", times["h2flow_seconds"], peer, times["scip_seconds"], None)
        yield replace(row, result=f"over {row.result}") if excess else row

    def workers(self) -> Iterator[Row]:
        yield steps.two_workers(self.program, self.belgium)

    def steps(self) -> Iterator[Row]:
        release = Program.of_release(self.scratch)

        def rows(work: str, least: float, pairs: int, case: Path, *flags: str) -> Iterator[Row]:
            return steps.against_release(work, *steps.paired(self.program, release, pairs, case, *flags), least)

        yield from rows("Belgian year, `rule`", 1.5, 9, self.belgium)
        yield from rows("Mesh of 2,500 nodes, a week", 5, 3, cases.mesh(self.scratch, 2500, 100))
        yield from rows("Mesh of 10,000 nodes, a week", 10, 1, cases.mesh(self.scratch, 10_000, 400))
        national = cases.public(self.shared, "cases/kernnetz/kernnetz.yaml")[0]
        yield from rows("Kernnetz, a quarter", 4, 3, national, f"--steps={steps.QUARTER}")
        for name, files in (("GasLib-582", GASLIB), ("Schutterwald", SCHUTTERWALD)):
            case = cases.imported_week(
                release.binary, cases.public(self.shared, *files), self.scratch / f"{name}-0.1.0.yaml"
            )
            yield from rows(f"{name}, a week", 2.5, 9, case)

    def epanet(self) -> Iterator[Row]:
        yield steps.against_epanet("Belgian year, `rule`", self.rule_year, self.belgium)
        for nodes in (2500, 10_000):
            case = cases.mesh(self.scratch, nodes, nodes // 25)
            yield steps.against_epanet(f"Mesh of {nodes:,} nodes, a week", self.program.run(case), case)

    def mesh_step(self, nodes: int, stations: int) -> tuple[float, list[Run]]:
        """The mean over several meshes, without start-up, which would flatter the ratio by slowing the small ones."""
        meshes = [cases.mesh(self.scratch, nodes, stations, seed) for seed in MESH_SEEDS]
        weeks = [self.program.run(case) for case in meshes]
        starts = [self.program.run(case, "--steps=1") for case in meshes]
        seconds = sum(run.cpu_seconds for run in weeks) - sum(run.cpu_seconds for run in starts)
        return seconds / len(meshes) / (cases.WEEK - 1), weeks

    def nodes(self) -> Iterator[Row]:
        small, small_weeks = self.mesh_step(250, 10)
        for stations, remark in ((100, "in proportion"), (10, "the same number")):
            large, weeks = self.mesh_step(2500, stations)
            work = f"Mesh of 2,500 nodes, {stations} stations ({remark}){shed(*small_weeks, *weeks)}"
            yield longer(work, large, "250 nodes, 10 stations", small, 14, " a step")

    def large(self) -> Iterator[Row]:
        run = self.program.run(cases.mesh(self.scratch, 10_000, 400))
        yield memory("Mesh of 10,000 nodes, 400 stations, a week", run, 2000)

    def length(self) -> Iterator[Row]:
        short, long = (self.program.fastest(2, self.belgium, "--scenarios=10", f"--steps={n}") for n in (876, 8760))
        work = "10 Belgian scenarios of 8,760 steps"
        yield longer(work, long.cpu_seconds, "876 steps", short.cpu_seconds, IN_PROPORTION)
        many = self.program.fastest(2, self.belgium, "--scenarios=100", "--steps=876")
        work = "100 Belgian scenarios of 876 steps"
        yield longer(work, many.cpu_seconds, "10 scenarios", short.cpu_seconds, IN_PROPORTION)

    def contingency(self) -> Iterator[Row]:
        """The plain days are scenarios of one process that keeps only its summary, as the contingencies do."""
        case = cases.public(self.shared, "cases/kernnetz/kernnetz.yaml")[0]
        count, ours = self.program.contingencies(case, "--steps=24")
        plain = self.program.run(case, "--steps=24", f"--scenarios={count}", "--tables=summary")
        yield longer(f"A day of kernnetz's {count} contingencies", ours, "as many plain days", plain.cpu_seconds, 1.2)

    def years(self) -> Iterator[Row]:
        run = self.program.run(self.belgium, "--scenarios=100", "--workers=2", one_core=False)
        yield memory("100 Belgian years on two workers", run, 300)


GROUPS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    group.__name__: group
    for group in (
        Bench.rule,
        Bench.steps,
        Bench.epanet,
        Bench.lp,
        Bench.dynamic,
        Bench.pypsa,
        Bench.grids,
        Bench.kernnetz,
        Bench.planners,
        Bench.valley,
        Bench.gaslib,
        Bench.schutterwald,
        Bench.design,
        Bench.workers,
        Bench.nodes,
        Bench.large,
        Bench.length,
        Bench.contingency,
        Bench.years,
    )
}
