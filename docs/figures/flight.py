"""Draws flight.png. After `autopilot fly orbit --sim`, run: python docs/figures/flight.py LOG"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from autopilot.flightlog import charts, drawing, trajectory
from autopilot.flightlog.delta_v import budgets
from autopilot.flightlog.reader import find_log, read_log
from autopilot.flightlog.timescale import Timescale

log = read_log(find_log(Path(sys.argv[1])))
legs, final = dict(trajectory.legs(log, drawing.COLOURS[0])), log.summary.final
with drawing.style():
    figure = Figure(figsize=(10, 3.9), layout="constrained")
    layout = [["climb", name] for name in ("q", "throttle", "error")]
    axes = figure.subplot_mosaic(layout)
    trajectory.draw_profile(axes["climb"], [legs["Climb from"]])
    axes["climb"].set_title("The climb: thick lines are burns, light blue is air")
    plots = {"q": charts.PRESSURE, "throttle": charts.THROTTLE, "error": charts.NOSE_ERROR}
    for name, series in plots.items():
        charts.draw_series(axes[name], [log], Timescale([log]), series)
        axes[name].tick_params(labelbottom=name == "error")
    axes["error"].set_xlabel("Game time; the grey band is time warp")
    orbit = f"{final['periapsis'] / 1e3:.1f} × {final['apoapsis'] / 1e3:.1f} km"
    title = f"Simulated flight: from the pad to {orbit} for {budgets(log)[1].spent:,.0f} m/s"
    figure.suptitle(title, x=0.008, ha="left", size=13, weight="bold")
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=130)
