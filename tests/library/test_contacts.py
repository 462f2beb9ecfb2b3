"""Thick steps, against GMT and against prisms."""

import numpy as np
import pytest

from qgis_gravity import InputError, fit_faults, interpret_table
from support.physics import noise, prisms_gravity
from support.scenes import EAST, LOCAL, NORTH, line_through
from support.solids import as_table, gmt_contact
from support.surveys import lines, write_raster


def fit(truth, **settings):
    settings = {"method": "contact", "compaction": truth.compaction, **settings}
    return interpret_table(as_table(truth.along, truth.gravity), "faults", **settings)[
        "faults"
    ].iloc[0]


@pytest.mark.parametrize("seed", range(6))
def test_contacts_that_gmt_computes(seed):
    truth = gmt_contact(seed)
    row = fit(truth, density_contrast=truth.contrast)
    assert row.status == "ok" and row.fault_type == ("normal" if row.dip_hi < 90 else None)
    assert row.upper_lo < truth.upper < row.upper_hi and row.lower_lo < truth.lower < row.lower_hi
    assert row.lower_m == pytest.approx(truth.lower, rel=0.1)
    assert row.dip_deg == pytest.approx(truth.dip, abs=10)
    assert fit(truth, density_contrast=-truth.contrast).lower_m == pytest.approx(row.lower_m)


def test_a_known_top_is_held_and_an_unknown_contrast_is_said():
    truth = gmt_contact(1)
    row = fit(truth, top_depth=truth.upper)
    assert row.upper_m == pytest.approx(truth.upper) and "contrast is assumed" in row.note
    assert row.lower_lo < truth.lower and not truth.lower > row.lower_hi


def test_the_thin_slab_leads_here():
    notes = [fit(gmt_contact(seed), method="joint", compaction=None).note for seed in range(4)]
    assert any("method contact" in note for note in notes)
    assert all(len(note.split()) <= 55 for note in notes)


def test_oblique_lines_on_a_map_join_into_a_trace(tmp_path):
    gravity = prisms_gravity(EAST, NORTH, [[0, 1e7, -1e7, 1e7, -1300, -300]], -0.3)
    gravity += noise(np.random.default_rng(0), EAST.shape, 0.03)
    grid = write_raster(tmp_path / "g.tif", gravity, (-8050, 100, 0, 8050, 0, -100), LOCAL)
    across = lines(LOCAL, *(line_through(np.array([0, north]), 60) for north in (-2e3, 0, 2e3)))
    found = fit_faults(across, grid, method="contact", density_contrast=-0.3)
    for _, row in found["faults"].iterrows():
        assert (row.upper_m, row.lower_m) == pytest.approx((300, 1300), rel=0.05)
        assert row.down_dir == pytest.approx(90, abs=2) and row.dip_deg > 83
    assert found["traces"].profiles.tolist() == [3]
    with pytest.raises(InputError, match=r"(?i)compaction"):
        fit_faults(across, grid, method="contact", compaction=-1)
