"""Density models, and the bodies that they find, on crowded maps, on noise and on real surveys."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import discretize
import numpy as np
import rasterio

from qgis_gravity import find_bodies, invert_density
from qgis_gravity.arrays import Array, rms
from qgis_gravity.density.forward import Heights, gravity_of
from qgis_gravity.density.mesh import Mesh
from qgis_gravity.standalone.density import read_density_model
from qgis_gravity.workflows.shared.verdict import metres
from support.crowds import CELL, NOISE, crowded_map_and_regional
from support.maps import write_map
from support.physics import noise
from support.real_lines import CONTRASTS, REAL_LINES
from support.solids import Truth

from ..report import real_data, spread
from .peers import harmonica_gravity
from .solid_bodies import _HEADINGS, _summary

#: None of these maps was seen while the method was made.
SEEDS = range(100, 112)

_BOUNDS: dict[str, Any] = {"min_contrast": -0.3, "max_contrast": 0.3}
_NEAR = 2500.0  # m from a body's middle: under half of the way to the next


def _crowd(seed: int, size: float | None = None) -> tuple[list[Truth], Array, Array]:
    """The bodies, their middles, and the regional."""
    middles = []

    def attraction(east: Array, north: Array, prisms: Array, contrast: float) -> Array:
        middles.append([-east.mean(), -north.mean()])
        return harmonica_gravity(east, north, prisms, contrast)

    truths, regional = crowded_map_and_regional(seed, attraction, size=size)
    return truths, np.array(middles), regional


def _matched(bodies: Any, truths: Sequence[Truth], middles: Array) -> dict[int, dict[str, Any]]:
    """The row of each true body that was found, with None for NULL."""
    rows: dict[int, dict[str, Any]] = {}
    for row in bodies.astype(object).where(bodies.notna(), None).to_dict("records"):
        apart = np.hypot(*(middles - [row["geometry"].x, row["geometry"].y]).T)
        if apart.min() < _NEAR and row["contrast"] * truths[apart.argmin()].contrast > 0:
            rows.setdefault(int(apart.argmin()), row)
    return rows


def density_regional() -> Iterator[Sequence[object]]:
    yield "Maps", "Regional: RMS error (mGal)", "Worst", "Export against Harmonica, at worst"
    errors = []
    with tempfile.TemporaryDirectory() as folder:
        model, file = Path(folder, "m.tif"), Path(folder, "r.tif")
        for seed in SEEDS:
            truths, _, regional = _crowd(seed)
            grid = write_map(Path(folder, "g.tif"), truths[0].scene.gravity)
            invert_density(grid, model, regional_grid=file, export=Path(folder, "m.msh"), **_BOUNDS)
            with rasterio.open(file) as found:
                errors.append(rms(found.read(1) - regional))
        yield len(errors), spread(errors, ".2f"), f"{max(errors):.2f}", f"{_exported(model):.3%}"


def _exported(file: Path) -> float:
    """How far the gravity of the UBC files beside a model is from ours, over the anomaly's peak."""
    model = read_density_model(file)
    shape = model.contrast.shape[1:]
    ours = gravity_of(Mesh(shape, (CELL, CELL), model.edges), model.contrast, Heights.level(shape))
    mesh = discretize.TensorMesh.read_UBC(str(file.with_suffix(".msh")))
    contrasts = mesh.read_model_UBC(str(file.with_suffix(".den")))
    middles, halves = mesh.cell_centers[contrasts != 0], mesh.h_gridded[contrasts != 0] / 2
    prisms = np.stack([middles - halves, middles + halves], axis=-1).reshape(-1, 6)
    east, north = np.meshgrid(mesh.cell_centers_x[::3], mesh.cell_centers_y[::-3])
    theirs = harmonica_gravity(east, north, prisms, contrasts[contrasts != 0])
    return float(np.abs(theirs - ours[::3, ::3]).max() / np.abs(ours).max())


def found_bodies() -> Iterator[Sequence[object]]:
    """One size of contrast serves a whole map, so where it is told, all nine bodies have it."""
    yield "Told", "Found", "False", *_HEADINGS
    for name, size in ("A range", None), ("The size", 0.25):
        crowds, pairs, count = [_crowd(seed, size)[:2] for seed in SEEDS], [], 0
        every = [truth for truths, _ in crowds for truth in truths]
        told = {"density_contrast": size} if size else _BOUNDS
        for truths, middles in crowds:
            with tempfile.TemporaryDirectory() as folder:
                grid = write_map(Path(folder, "g.tif"), truths[0].scene.gravity)
                bodies = find_bodies(grid, **told)["bodies"]
            pairs += [(truths[at], row) for at, row in _matched(bodies, truths, middles).items()]
            count += len(bodies)
        yield name, f"{len(pairs)} of {len(every)}", count - len(pairs), *_summary(*zip(*pairs))


def found_in_noise() -> Iterator[Sequence[object]]:
    """The five strongest bumps of each map are fitted."""
    yield "Noise smooth over (cells)", "Maps", "Rows", "`ok`"
    for cells in (0, 1.5, 3, 6):
        statuses = []
        for seed in SEEDS[:2]:
            values = noise(np.random.default_rng(seed), (121, 121), NOISE, cells)
            with tempfile.TemporaryDirectory() as folder:
                grid = write_map(Path(folder, "g.tif"), values)
                statuses += find_bodies(grid, most_bodies=5, **_BOUNDS)["bodies"].status.tolist()
        yield cells, 2, len(statuses), statuses.count("ok")


def real_finds() -> Iterator[Sequence[object]]:
    """The eight strongest anomalies of each survey are fitted."""
    yield "Survey", "Depth", "Misfit (mGal)", "Bodies", "`ok`", "First: mGal", "At", "Top", "Status"
    for name, case in REAL_LINES.items():
        with tempfile.TemporaryDirectory() as folder:
            told = {"density_contrast": CONTRASTS.get(case.file), "most_bodies": 8, **case.sampling}
            file = Path(folder, "m.tif")
            bodies = find_bodies(real_data() / case.file, voxels=file, **told)["bodies"]
            with rasterio.open(file) as model:
                depth, misfit = model.tags(model.count)["BASE_M"], model.tags()["RMSE_MGAL"]
        first = bodies.iloc[0]
        yield (
            *(name, metres(float(depth)), misfit, len(bodies), (bodies.status == "ok").sum()),
            f"{first.peak_mgal:+.3g}",
            f"{first.geometry.x:.7g}, {first.geometry.y:.7g}",
            *(metres(first.top_m), first.status),
        )
