"""What the methods are compared with. Euler and the bound are told the shape and the place."""

from __future__ import annotations

import harmonica
import numpy as np

from qgis_gravity.arrays import Array
from support.physics import EXPONENTS, bell
from support.scenes import CELL, EAST, NORTH, PEAK, Scene, square_to

_PAD = 80
#: Upward continuations and window radii, in depths. The benchmark gives Euler its best pair.
EULER_SETTINGS = [(height, radius) for height in (0.25, 0.5, 1.0) for radius in (1.5, 3.0)]


def euler_depth(scene: Scene, height: float, radius: float) -> float:
    """Harmonica's Euler deconvolution, with derivatives by Fourier transform."""
    plane = np.column_stack([np.ones(EAST.size), EAST.ravel(), NORTH.ravel()])
    trend = plane @ np.linalg.lstsq(plane, scene.gravity.ravel(), rcond=None)[0]
    padded = np.pad(scene.gravity - trend.reshape(EAST.shape), _PAD, "symmetric")
    east = 2 * np.pi * np.fft.fftfreq(len(padded), CELL)
    size = np.hypot(east, east[:, None])
    raised = np.fft.fft2(padded) * np.exp(-size * height * scene.depth)
    near = np.hypot(EAST, NORTH) < radius * scene.depth
    fields = tuple(
        np.fft.ifft2(raised * factor).real[_PAD:-_PAD, _PAD:-_PAD][near]
        for factor in (1, 1j * east, -1j * east[:, None], -size)
    )
    places = EAST[near], NORTH[near], np.full(near.sum(), height * scene.depth)
    euler = harmonica.EulerDeconvolution(structural_index=2 * EXPONENTS[scene.shape] - 1)
    return -float(euler.fit(places, fields).location_[2])


def least_error(scene: Scene) -> float:
    """The Cramer-Rao bound on the depth's relative standard error, for white noise of 2% of the
    peak on the cells within 3 depths of the line, with a linear regional to be found too."""
    start, end = scene.line
    ahead = (end - start) / np.hypot(*(end - start))
    along = (EAST - start[0]) * ahead[0] + (NORTH - start[1]) * ahead[1]
    across = (EAST - start[0]) * ahead[1] - (NORTH - start[1]) * ahead[0]
    near = (along >= 0) & (along <= np.hypot(*(end - start))) & (np.abs(across) < 3 * scene.depth)

    def model(log_depth: float, shift: float, other: float) -> Array:
        distance = (
            np.hypot(EAST - shift, NORTH - other)
            if scene.strike is None
            else square_to(scene.strike + other) - shift
        )
        return bell(scene.shape, distance[near], scene.depth * np.exp(log_depth), PEAK)

    slopes = [(model(*step) - model(*-step)) / 2e-3 for step in 1e-3 * np.eye(3)]
    jacobian = np.array([*slopes, model(0, 0, 0), near[near], EAST[near], NORTH[near]])
    return 0.02 * PEAK * float(np.sqrt(np.linalg.inv(jacobian @ jacobian.T)[0, 0]))


def harmonica_gravity(
    east: Array, north: Array, prisms: Array, contrast: Array | float, height: Array | float = 0.0
) -> Array:
    densities = 1000 * contrast + np.zeros(len(prisms))
    return harmonica.prism_gravity((east, north, height + 0 * east), prisms, densities, "g_z")
