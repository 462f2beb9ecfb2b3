"""The gravity of a density model, as a convolution for each layer.

Every cell is an upright prism (Nagy, 1966), and the layers follow the ground. Over relief the pull
of a cell depends on the height of the reading above that cell's own ground. It is then written as
a polynomial in that height, each term of which is a convolution again.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np
from scipy import fft

from ..arrays import Array
from ..interruption import checkpoint
from ..units import GRAVITATIONAL_CONSTANT
from .mesh import Mesh

#: In cells. From further off, a prism's pull is that of a line of mass to within 0.1%.
_NEAR = 20

#: In cells. A layer at this depth shows no detail that the cells would miss.
_SMOOTH = 3

#: Of the polynomial in height, and the points from -1 to 1 at which it is exact.
_DEGREE = 4
_NODES = np.cos(np.pi * (np.arange(_DEGREE + 1) + 0.5) / (_DEGREE + 1))


@dataclass(frozen=True, eq=False)
class Heights:
    """The elevations of the ground and of the readings, at every cell of the map."""

    ground: Array
    readings: Array

    @classmethod
    def level(cls, shape: tuple[int, int], clearance: float = 0.0) -> Heights:
        return cls(np.zeros(shape), np.full(shape, clearance))

    @cached_property
    def clearance(self) -> Array:
        return self.readings - self.ground

    @cached_property
    def is_level(self) -> bool:
        return not (np.ptp(self.ground) or np.ptp(self.readings))


def column_pull(steps: tuple[float, float], size: tuple[int, int], depth: Array | float) -> Array:
    """mGal for 1 g/cm3, of an endless column whose top is `depth` below the reading.

    It is given at the offsets that `offsets` has. A layer is the difference of two such columns.
    """
    y, x = offsets(steps, size)
    depth = np.broadcast_to(depth, np.broadcast(y, x).shape)
    pull = steps[0] * steps[1] / np.sqrt(x * x + y * y + depth * depth + 1e-12)
    near = tuple(slice(int(_NEAR * max(steps) / step)) for step in steps)
    y, x, z = y[near[0]], x[:, near[1]], np.abs(depth[near])
    exact = np.zeros(z.shape)
    for down, along in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        v, u = y + down * steps[0] / 2, x + along * steps[1] / 2
        r = np.sqrt(u * u + v * v + z * z)
        corner = u * np.arcsinh(v / np.hypot(u, z)) + v * np.arcsinh(u / np.hypot(v, z))
        exact += down * along * (corner - z * np.arctan2(u * v, z * r))
    pull[near] = exact
    return GRAVITATIONAL_CONSTANT * pull


def offsets(steps: tuple[float, float], size: tuple[int, int]) -> tuple[Array, Array]:
    """Metres down and along a quarter of a periodic map, whose `size` is even both ways."""
    y, x = (np.arange(count // 2 + 1) * step for count, step in zip(size, steps))
    return y[:, None], x[None, :]


def spectrum_of(quarter: Array) -> Array:
    """As `rfft2` gives it, of the even function of which this is a quarter. It is real."""
    half = fft.dctn(quarter, 1)
    return np.concatenate([half, half[-2:0:-1]])


def padded(shape: tuple[int, int], margins: tuple[float, float]) -> tuple[int, int]:
    """An even size that is quick to transform, with at least so many further cells each way."""
    rows, columns = (
        2 * fft.next_fast_len(int(count + margin + 1) // 2, True)
        for count, margin in zip(shape, margins)
    )
    return rows, columns


def wavenumbers(steps: tuple[float, float], size: tuple[int, int]) -> Array:
    """In radians a metre, as `rfft2` lays them out."""
    down, along = fft.fftfreq(size[0], steps[0]), fft.rfftfreq(size[1], steps[1])
    return np.asarray(2 * np.pi * np.hypot(down[:, None], along))


def layer_spectra(mesh: Mesh, size: tuple[int, int], clearance: float) -> Array:
    """Of each layer's pull on level ground, on a map that repeats, in single precision.

    A deep layer's pull is still strong at half the period, where cutting it off would leave a
    crease. It is smooth from cell to cell, though, so its spectrum has a closed form.
    """
    waves = np.maximum(wavenumbers(mesh.steps, size), 1e-6 / (mesh.depth + clearance))
    cell = np.outer(np.sinc(fft.fftfreq(size[0])), np.sinc(fft.rfftfreq(size[1])))
    spectra = np.empty((len(mesh.middles), *waves.shape), np.float32)
    for index, (top, base) in enumerate(zip(mesh.edges + clearance, mesh.edges[1:] + clearance)):
        checkpoint()
        if top < _SMOOTH * max(mesh.steps):
            pull = column_pull(mesh.steps, size, top) - column_pull(mesh.steps, size, base)
            spectra[index] = spectrum_of(pull)
        else:
            slab = np.exp(-waves * top) * -np.expm1(-waves * (base - top)) / waves
            spectra[index] = 2 * np.pi * GRAVITATIONAL_CONSTANT * cell * slab
    # Numbers too small for single precision are very slow to multiply.
    spectra[np.abs(spectra) < 1e-9 * spectra[:, :1, :1]] = 0
    return spectra


def gravity_of(mesh: Mesh, contrast: Array, heights: Heights) -> Array:
    """mGal at every cell, of a model with a layer of g/cm3 in each row of `contrast`."""
    size = padded(mesh.shape, mesh.shape)
    middle = (heights.clearance.max() + heights.clearance.min()) / 2
    reach = _reach(mesh, size, heights)
    degree, scale = (0, 1.0) if heights.is_level else (_DEGREE, reach.max())
    # A reading is `middle + scale * (above + below)` over the ground of a cell.
    datum = heights.ground.mean()
    above, below = (heights.readings - datum - middle) / scale, (datum - heights.ground) / scale
    powers = [below**power for power in range(degree + 1)]
    nodes = _NODES if degree else np.zeros(1)
    to_terms = np.linalg.inv(np.vander(nodes, increasing=True))
    sums = np.zeros((degree + 1, size[0], size[1] // 2 + 1), complex)
    for index, depth in enumerate(mesh.edges):
        checkpoint()
        step = np.zeros(mesh.shape)
        step += contrast[index] if index < len(contrast) else 0.0
        step -= contrast[index - 1] if index else 0.0
        if not step.any():
            continue
        pulls = [column_pull(mesh.steps, size, depth + middle + node * reach) for node in nodes]
        sources = [fft.rfft2(step * each, size) for each in powers]
        for order, term in enumerate(np.tensordot(to_terms, pulls, 1)):
            kernel = spectrum_of(term * (scale / reach) ** order)
            for power in range(order + 1):
                sums[power] += comb(order, power) * kernel * sources[order - power]
    fields = fft.irfft2(sums, size)[:, : mesh.shape[0], : mesh.shape[1]]
    return np.asarray(sum(field * above**power for power, field in enumerate(fields)))


def _reach(mesh: Mesh, size: tuple[int, int], heights: Heights) -> Array:
    """At each offset, how far a reading's height over a cell's ground can be from the middle."""
    slope = np.hypot(
        *(np.abs(np.diff(heights.readings, axis=axis)).max() / mesh.steps[axis] for axis in (0, 1))
    )
    rise = np.minimum(slope * np.hypot(*offsets(mesh.steps, size)), np.ptp(heights.readings))
    return np.maximum(rise + np.ptp(heights.clearance) / 2, 0.05 * mesh.cell)
