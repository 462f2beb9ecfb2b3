"""The working of each method, as a table and a plot."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..inversion import (
    CharacteristicPointsFit,
    DepthDipFit,
    JointFit,
    RegressionFit,
    ShapeFactorFit,
)
from ..inversion.bodies.fit import RIVAL_NAMES, BodyFit
from .palette import BLUE, GREEN, ORANGE, PURPLE, VERMILION

_LEAP = 20.0  # degrees: a depth-dip curve has passed to another root, and is drawn broken
_STYLES = tuple(
    zip((BLUE, VERMILION, GREEN, PURPLE, ORANGE, "black"), ("-", "--", "-.", ":", "-", "--"))
)


def table_of(fit: Any) -> list[list[Any]]:
    """Headings, then rows; empty for a method that has no table."""
    if isinstance(fit, RegressionFit):
        return [["Shape", "Depth (m)", "RMSE (mGal)", "R2"]] + [
            [shape, trial.depth, trial.rmse, trial.r2]
            if trial
            else [shape, "no real depth", None, None]
            for shape, trial in fit.trials.items()
        ]
    if isinstance(fit, ShapeFactorFit):
        return [
            ["N (m)", "q", "Depth (m)", "A", "RMSE (mGal)"],
            ["mean", *fit.mean[1:]],
            *map(list, fit.table),
        ]
    if isinstance(fit, CharacteristicPointsFit):
        return [["Order", "Half peak (m)", "First zero (m)", "Second zero (m)", "Depth (m)"]] + [
            [
                f"{order} (taken)" if order == fit.order else order,
                each.half,
                *(*each.zeros, None)[:2],
                each.depth,
            ]
            for order, each in fit.residuals.items()
        ]
    if isinstance(fit, DepthDipFit):
        return [["N (m)", "M (m)", "Angle at the depth taken"]] + [
            [curve.n, curve.m, float(np.interp(fit.fault.lower, fit.depths, curve.angles))]
            for curve in fit.curves
        ]
    if isinstance(fit, JointFit):
        return [
            ["Shape", "Weight of evidence"],
            *([shape, round(weight, 3)] for shape, weight in fit.shape_weights.items()),
        ]
    if isinstance(fit, BodyFit):
        return [["Body", "Top (m)", "Base (m)", "Width (m)", "Contrast (g/cm3)"]] + [
            [name, each.top, each.base, each.axes[1], each.contrast]
            for name, each in zip(("best", *RIVAL_NAMES), (fit.solid, *fit.rivals))
        ]
    return []


def draw_diagnostic(figure: Figure, fit: Any) -> bool:
    """Clear the figure and plot the method's working; false if it has none to plot."""
    figure.clear()
    plots: dict[type, Any] = {
        DepthDipFit: _depth_dip,
        CharacteristicPointsFit: _residuals,
        ShapeFactorFit: _per_distance,
    }
    if type(fit) not in plots:
        return False
    axes = figure.add_subplot()
    plots[type(fit)](axes, fit)
    axes.legend(fontsize=8, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=2, frameon=False)
    return True


def _depth_dip(axes: Any, fit: DepthDipFit) -> None:
    shown = (fit.depths > fit.fault.lower / 3) & (fit.depths < 2.5 * fit.fault.lower)
    for curve, (colour, dashes) in zip(fit.curves, _STYLES):
        leaps = np.abs(np.diff(curve.angles, prepend=np.nan)) > _LEAP
        axes.plot(
            fit.depths[shown],
            np.where(leaps, np.nan, curve.angles)[shown],
            dashes,
            color=colour,
            label=f"N = {curve.n:.0f} m",
        )
    axes.plot(
        fit.fault.lower, fit.fault.angle, "ko", fillstyle="none", markersize=10, label="Solution"
    )
    axes.set(xlabel="Depth of downthrown slab (m)", ylabel="Angle a (degrees)")


def _residuals(axes: Any, fit: CharacteristicPointsFit) -> None:
    x = fit.window - fit.position
    for (order, residual), (colour, dashes) in zip(fit.residuals.items(), _STYLES):
        axes.plot(x, residual.values, dashes, color=colour, label=f"Order {order}")
        levels = [residual.values[len(x) // 2] / 2] + [0.0] * len(residual.zeros)
        for side in (-1, 1):
            axes.plot(
                side * np.array([residual.half, *residual.zeros]),
                levels,
                "o",
                color=colour,
                markersize=4,
            )
    axes.axhline(0, color="black", linewidth=0.5)
    axes.set(
        xlabel="Distance from peak (m)",
        ylabel="Residual (mGal/m)" if fit.shape == "thin-fault" else "Residual (mGal)",
    )


def _per_distance(axes: Any, fit: ShapeFactorFit) -> None:
    axes.plot(
        [row.distance for row in fit.table],
        [row.depth for row in fit.table],
        "o-",
        color=BLUE,
        markersize=3,
        label="Each N",
    )
    axes.axhline(fit.depth, color=VERMILION, linestyle="--", label="Least misfit")
    axes.set(xlabel="Distance N from peak (m)", ylabel="Depth (m)")
