"""GMT, as an independent program to compare with."""

import io
import subprocess
import tempfile
from pathlib import Path

import numpy as np


def gmt(*arguments, text=""):
    with tempfile.TemporaryDirectory() as folder:  # GMT leaves a history file
        done = subprocess.run(
            ["gmt", *map(str, arguments)],
            input=text,
            text=True,
            capture_output=True,
            cwd=folder,
            check=True,
        )
    return np.loadtxt(io.StringIO(done.stdout), ndmin=2)


def talwani2d(along, nodes, tops, contrasts):
    """mGal at even distances, from layers that run on level for 100,000 km."""
    x = np.concatenate([[-1e8], nodes, [1e8]])
    tops = np.pad(np.maximum(tops, 1e-2), [(0, 0), (1, 1)], "edge")
    return polygons_gravity(
        along,
        [
            (zip([*x, *x[::-1]], [*top, *base[::-1] + 1e-3]), contrast)
            for top, base, contrast in zip(tops, tops[1:], contrasts)
        ],
    )


def polygons_gravity(along, polygons, *options):
    """Each polygon is its points of distance and depth, and its contrast."""
    text = "".join(
        f"> {1000 * contrast}\n" + "".join(f"{a} {b}\n" for a, b in outline)
        for outline, contrast in polygons
    )
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model")
        model.write_text(text)
        return gmt("talwani2d", model, f"-T{along[0]}/{along[-1]}/{len(along)}+n", *options)[:, 1]


BASINS = {
    "sag": lambda x: 300 + 2200 * np.exp(-(((x - 20_000) / 7000) ** 2)),
    "half graben": lambda x: np.interp(x, [6000, 26_000, 29_000], [400, 2600, 500]),
    "twin": lambda x: (
        500
        + 1500 * np.exp(-(((x - 13_000) / 4000) ** 2))
        + 2000 * np.exp(-(((x - 28_000) / 5000) ** 2))
    ),
}
SHARES, DENSITIES = np.array([0.0, 0.25, 0.6, 1.0]), np.array([2.1, 2.45, 2.2, 2.67])  # with salt


def basin(name, samples=500):
    """Distance, the basement's depth, and GMT's gravity."""
    along = np.linspace(0, 40_000, samples)
    nodes = np.linspace(0, 40_000, 201)
    gravity = talwani2d(
        along, nodes, np.outer(SHARES, BASINS[name](nodes)), DENSITIES[:-1] - DENSITIES[-1]
    )
    return along, BASINS[name](along), gravity
