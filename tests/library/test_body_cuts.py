"""The outline that stands for a fitted body in its section."""

from types import SimpleNamespace

import numpy as np
import pytest
from shapely.geometry import Polygon

from qgis_gravity.inversion.blocks.block import Block, Ground, fault_in
from qgis_gravity.inversion.bodies import solid
from qgis_gravity.workflows.bodies.rows import _eroded, _section


def oblique_lens(lean):
    """An ellipsoid, five times as long as it is wide, at 45 degrees to the line."""
    form = solid.Form(1000.0, 1.0)
    parameters = np.zeros(form.count)
    parameters[[solid.ROOF, solid.FLOOR, solid.SHEAR]] = 0.5, 0.5, 0.8
    parameters[[solid.TOP, solid.LEAN_Y]] = 0.1, lean
    return solid.Solid(form, parameters)


@pytest.mark.parametrize("lean", [0.0, 0.5])
@pytest.mark.parametrize("across", [0.0, 700.0, -1500.0])
def test_a_convex_body_has_a_convex_section_from_its_top_to_its_base(lean, across):
    body = oblique_lens(lean)
    cut = Polygon(_section(body, np.array([0.0, across])))
    assert cut.is_valid and cut.area == pytest.approx(cut.convex_hull.area, rel=1e-3)
    assert cut.bounds[1::2] == pytest.approx((body.top, body.base))


@pytest.mark.parametrize("seed", range(8))
def test_valleys_leave_one_sound_block_under_the_ground(seed):
    rng, distance = np.random.default_rng(seed), np.linspace(-1500, 1500, 121)
    ground = 100 * seed + 250 * np.sin(distance / rng.uniform(60, 400) + rng.uniform(0, 6))
    frame = SimpleNamespace(
        profile=SimpleNamespace(distance=distance), samples=SimpleNamespace(grounds=-ground)
    )
    whole = _section(oblique_lens(0.5), np.zeros(2))
    cut = _eroded(whole, frame, 0.0)
    buried = Polygon(whole) & Polygon([*zip(distance, ground), (1500, 9e3), (-1500, 9e3)])
    largest = max(each.area for each in getattr(buried, "geoms", [buried]))
    assert Polygon(cut).is_valid and not fault_in(Block("", 0.1, cut), Ground(distance, ground))
    assert Polygon(cut).area == pytest.approx(largest, rel=0.03)
