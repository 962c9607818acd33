"""Draws navball_steps.png, beside this file."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from autopilot.frames import navball_direction, navball_matrix, navball_steps, roll_axis_polar

VESSEL, TARGET = np.radians((60, 30, 40)), np.radians((20, 45))
TITLES = (
    "Navball frame\nx north, y west, z up",
    "After T1\nnose in the x–z plane",
    "After T2\nnose on z",
    "After T3\nx belly, y left, z nose",
)

transform, target = navball_matrix(*VESSEL), navball_direction(*TARGET)
belly, left, nose = transform
arrows = {"nose": nose, "belly": 0.7 * belly, "left": 0.7 * left, "target": target}
colours = {"nose": "tab:orange", "belly": "tab:blue", "left": "tab:green", "target": "tab:purple"}
figure = plt.figure(figsize=(15, 4.2), layout="constrained")

so_far = np.eye(3)
for index, (title, step) in enumerate(zip(TITLES, (so_far, *navball_steps(*VESSEL)), strict=True)):
    so_far = step @ so_far
    axes = figure.add_subplot(1, 5, index + 1, projection="3d", title=title)
    axes.set(xlim=(-0.7, 0.9), ylim=(-0.8, 0.8), zlim=(-0.5, 1.1), aspect="equal")
    axes.view_init(22, -115)
    axes.set_axis_off()
    for name, end in zip("xyz", 1.35 * np.eye(3), strict=True):
        axes.plot(*np.outer(end, (0, 1)), color="0.6", linewidth=1)
        axes.text(*end, name, color="0.4")
    for name, arrow in arrows.items():
        axes.quiver(0, 0, 0, *(so_far @ arrow), color=colours[name], arrow_length_ratio=0.12)
        side = "right" if name == "target" else "left"
        axes.text(*(1.08 * so_far @ arrow), name, color=colours[name], ha=side)

theta, phi = roll_axis_polar(transform, target)
title = f"From the cockpit\nθ = {np.degrees(theta):.0f}°, φ = {np.degrees(phi):.0f}°"
polar = figure.add_subplot(1, 5, 5, projection="polar", title=title)
polar.set(theta_offset=-np.pi / 2, theta_direction=-1, rlim=(90, 30), rticks=(70, 50))
polar.set_thetagrids((0, 90, 180, 270), ("belly 0°", "left\n90°", "roof 180°", "right\n−90°"))
polar.plot((theta, theta), (90, np.degrees(phi)), "-o", color=colours["target"], markevery=[1])
figure.savefig(Path(__file__).with_suffix(".png"), dpi=80)
