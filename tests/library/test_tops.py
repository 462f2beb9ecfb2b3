import numpy as np
import pandas
import pytest

from qgis_gravity import InputError, interpret_table, trace_formations
from qgis_gravity.inversion import Well, fit_layered, fit_zogm, layer_gravity
from support.gmt import BASINS, DENSITIES, SHARES, basin
from support.physics import noise

ABU_ROASH = Well(0, [92, 161, 607, 759, 1566, 1902], [1.98, 2.48, 2.61, 2.43, 2.38, 2.67])
MORS = Well(0, [7, 143, 1500, 1749, 2768, 4385, 5321], [2.27, 2.35, 2.59, 2.55, 2.68, 2.20, 2.74])
MODEL_2 = Well(0, [8000, 10_000, 12_000, 20_000], [3.0, 3.1, 3.2, 2.67])


def zogm(gravity, well, **settings):
    return fit_zogm(np.arange(len(gravity)) * 2000.0, gravity, well, **settings)


def test_zogm_table_4():
    fit = zogm([240.277, 264.305, 276.319, 216.250], MODEL_2)
    assert fit.basement == pytest.approx([20_000, 22_000, 23_000, 18_000], abs=0.1)


def test_zogm_tables_5_and_16():
    fit = zogm([1, 2], MODEL_2, density_model="running-mean")
    assert fit.contrasts == pytest.approx([0.33, 0.38, 0.43])
    assert fit.effects == pytest.approx([74, 106, 144], abs=0.5)
    assert zogm([1, 2], MODEL_2).contrasts == pytest.approx([0.33, 0.43, 0.53])
    fit = zogm([1, 2], MORS, density_model="running-mean", basement_rule="twice-mean")
    assert fit.effects[:4] == pytest.approx([-0.09208, -1.72216, -14.11508, -14.66561], rel=0.003)
    assert fit.basement[0] == pytest.approx(3517.4, abs=0.1)


@pytest.mark.parametrize(
    "well, reference, table",
    [
        (
            ABU_ROASH,
            -10.03,
            {-8.38956: [0.08, 0.14, 0.51, 0.64, 1.31], -5.67395: [0.05, 0.09, 0.34, 0.43, 0.89]},
        ),
        (
            ABU_ROASH,
            -10.03,
            {-16.6286: [0.15, 0.27, 1.01, 1.26, 2.60], -10.9987: [0.10, 0.18, 0.67, 0.83, 1.72]},
        ),
        (
            MORS,
            18.5,
            {
                25.2426: [0.01, 0.20, 2.04, 2.38, 3.77, 5.98],
                16.58088: [0.01, 0.13, 1.34, 1.57, 2.48, 3.93],
            },
        ),
        (
            MORS,
            18.5,
            {
                19.5666: [0.01, 0.15, 1.58, 1.85, 2.92, 4.63],
                17.00006: [0.01, 0.13, 1.38, 1.61, 2.54, 4.03],
            },
        ),
    ],
    ids=["10", "12", "17", "19"],
)
def test_zogm_field_tables(well, reference, table):
    """They are printed to 0.01 km."""
    tops = zogm(list(table), well, reference=reference).tops[:-1].T / 1000
    assert tops == pytest.approx(np.array(list(table.values())), abs=0.01)


def test_untied_zogm_is_a_sphere_that_touches_the_surface():
    fit = zogm([10, 20], MODEL_2, tied=False, density_contrast=0.4)
    assert fit.basement == pytest.approx(np.array([10, 20]) / (4 / 3 * np.pi * 6.6743e-3 * 0.4))


@pytest.mark.parametrize("name", BASINS)
def test_forward_model_agrees_with_gmt(name):
    along, _, expected = basin(name, 101)
    nodes = np.linspace(0, 40_000, 201)
    found = layer_gravity(
        along, nodes, np.outer(SHARES, BASINS[name](nodes)), DENSITIES[:-1] - DENSITIES[-1]
    )
    assert np.abs(found - expected).max() < 1e-3 * np.abs(expected).max()


@pytest.mark.parametrize("name", BASINS)
def test_basement_from_one_well_and_an_unknown_datum(name):
    along, truth, gravity = basin(name)
    well = Well(15_000, SHARES * BASINS[name](15_000), DENSITIES)
    fit = fit_layered(
        along, gravity + 37 + noise(np.random.default_rng(0), along.shape, 0.05), [well]
    )
    assert np.sqrt(np.mean((fit.basement / truth - 1) ** 2)) < 0.03
    assert fit.tops_at(15_000) == pytest.approx(well.tops)
    assert (np.diff(fit.tops, axis=0) >= 0).all()
    assert fit.regional == pytest.approx(37, abs=0.3)


def wells_table(basements):
    rows = [
        (f"W{position:.0f}", name, share * depth, density, position)
        for position, depth in basements.items()
        for name, share, density in zip(["Clay", "Chalk", "Salt", "Basement"], SHARES, DENSITIES)
    ]
    return pandas.DataFrame(rows, columns=["well", "formation", "top_m", "density", "dist_m"])


def trace(wells, change=lambda along: 0, **settings):
    along, _, gravity = basin("sag", 161)
    table = pandas.DataFrame({"dist_m": along, "g_mgal": gravity + change(along)})
    return interpret_table(table, "tops", wells=wells, **settings)


TRUE_WELLS = {at: BASINS["sag"](at) for at in (5000, 19_000, 33_000)}


def test_several_wells_fix_the_regional_and_predict_each_other():
    found = trace(wells_table(TRUE_WELLS), lambda along: 3e-4 * along - 20)
    ties = found["well_ties"]
    assert (found["tops"].status == "ok").all()
    assert ties.model_m.tolist() == pytest.approx(ties.drilled_m.tolist())
    assert ties.drilled_m.between(ties.blind_lo, ties.blind_hi).all()
    # Two wells cannot show that the regional is a plane, but they fix one that is said to be.
    known = {"regional": "linear", "contrast_error": 5, "compaction": 0}
    ties = trace(wells_table(TRUE_WELLS), lambda along: 3e-4 * along - 20, **known)["well_ties"]
    assert ties.blind_m.tolist() == pytest.approx(ties.drilled_m.tolist(), abs=60)


def test_gravity_that_does_not_track_the_wells():
    found = trace(wells_table({**TRUE_WELLS, 19_000: 500}))
    missed = found["well_ties"].set_index(["well", "formation"]).loc["W19000", "Basement"]
    assert missed.blind_m > 3 * missed.drilled_m
    for name in ("tops", "top_points"):
        assert (found[name].status == "doubtful").all()
        assert found[name].note.str.contains("does not track the wells").all()


def test_zogm_flags_only_the_rows_where_gravity_nears_zero():
    found = trace(wells_table({19_000: 2400}), lambda along: 12, method="zogm")
    points = found["top_points"].merge(found["samples"][["dist_m", "g_mgal"]])
    assert points.note[points.g_mgal > 0].str.contains("crosses zero").all()
    assert not points.note[points.g_mgal < -10].str.contains("crosses zero").any()
    assert (
        found["tops"].note.str.contains("Bouguer datum").all()
        and (found["tops"].rmse_mgal > 1).all()
    )


def test_an_absent_formation_pinches_out():
    wells = wells_table(TRUE_WELLS)
    wells.loc[1, "top_m"] = np.nan
    found = trace(wells)
    chalk = found["top_points"].query("formation == 'Chalk'").set_index("dist_m").thick_m
    assert chalk[5000] == pytest.approx(0, abs=1e-6) and chalk[19_000] > 500
    assert found["well_ties"].drilled_m.isna().sum() == 1


@pytest.mark.parametrize(
    "rows, field, value, message",
    [
        ([6], "top_m", 10, "well W19000, row 7: the tops are out of order"),
        ([7], "formation", "Shale", "well W19000, row 8: the basement is missing"),
        ([4, 5, 6], "density", 2.67, "well W19000, row 8: there is no density contrast"),
        ([5], "density", -0.2, "well W19000, row 6: the density of Chalk"),
    ],
)
def test_a_bad_well_is_named_with_its_row(rows, field, value, message):
    wells = wells_table(TRUE_WELLS)
    wells.loc[rows, field] = value
    with pytest.raises(InputError, match=message):
        trace(wells)


def test_wells_beside_the_line(example):
    wells = pandas.read_csv(example / "wells.csv")
    wells["y"] += wells.well.map({"West-1": 300, "Central-1": 0, "East-1": -9000})
    found = trace_formations(example / "tops.gpkg", example / "grid.tif", wells, use_map=False)
    ties = found["well_ties"].drop_duplicates("well").set_index("well")
    assert ties.offset_m[["West-1", "East-1"]].tolist() == pytest.approx([-300, 9000], abs=2)
    assert ties.status["West-1"] == "ok" and "too far" in ties.note["East-1"]
    assert set(found["tops"].well) == {"West-1, Central-1"}
