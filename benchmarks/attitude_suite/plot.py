"""The picture of the standard cases: settle times beside the peers, and our error in time."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from attitude_suite.bench import Bench, case_name, geometric_mean
from attitude_suite.cases import CRAFT, SLEWS, Craft, floor_time
from attitude_suite.peers import KRPC_ROLLED_START
from attitude_suite.speed import compared

MARKERS = {"ours": "o", "kRPC": "s", "MechJeb": "^", "kOS": "D"}


def draw(bench: Bench, path: Path) -> None:
    figure = Figure(figsize=(14, 9), layout="constrained")
    top, bottom = figure.subfigures(2, 1, height_ratios=(3, 2))
    _draw_ratios(top.subplots(), bench)
    panels = bottom.subplots(1, len(CRAFT), sharey=True)
    for panel, craft in zip(panels, CRAFT, strict=True):
        _draw_errors(panel, bench, craft)
    panels[0].set_ylabel("our error, °")
    bottom.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)


def _draw_ratios(panel: Axes, bench: Bench) -> None:
    for name, rows in compared(bench).items():
        ratios = [row.ratio_1deg for row in rows]
        label = f"{name}: mean {geometric_mean(ratios):.2f}"
        if name == "kRPC":
            label += f" ({KRPC_ROLLED_START} over all 25 from a rolled start)"
        color = {"color": "black", "zorder": 3} if name == "ours" else {"alpha": 0.8}
        panel.plot(ratios, MARKERS[name], label=label, **color)
    panel.axhline(1, color="grey", linewidth=1)
    panel.set_yscale("log")
    ticks = (1, 1.5, 2, 3, 5, 10, 15)
    panel.set_yticks(ticks, map(str, ticks))
    panel.yaxis.set_minor_formatter(NullFormatter())
    panel.set_xticks(range(len(bench.cases)), map(case_name, bench.cases), rotation=40, ha="right")
    panel.set(title="Settle time to 1°, in simulation", ylabel="time over the floor")
    panel.grid(alpha=0.3)
    panel.legend(loc="upper right", ncols=2)


def _draw_errors(panel: Axes, bench: Bench, craft: Craft) -> None:
    longest = 0.0
    for (flown, slew), run in zip(bench.cases, bench.standard_runs(), strict=True):
        if flown is craft:
            color, floor = f"C{4 + SLEWS.index(slew)}", floor_time(craft, slew, 1)
            panel.semilogy(run.times, run.angles_deg, color=color, label=slew.name)
            panel.plot(floor, 1, "|", color="black", label="" if longest else "floor to 1°")
            longest = max(longest, floor)
    panel.set(title=craft.name, xlabel="seconds", xlim=(0, 1.3 * longest + 1), ylim=(0.01, 200))
    panel.grid(alpha=0.3)
