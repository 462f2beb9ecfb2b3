"""A setting that has no effect in a run is warned about, and one that has an effect is not."""

import re

import numpy as np
import pandas
import pytest

from qgis_gravity import interpret_table, model_sections, sample_profiles
from support.cases import CASES

GRID = f"{CASES}/sphere.tif {CASES}/line.geojson"
TABLE = f"--table {CASES}/basin.csv"
TOPS = f"tops --table {CASES}/basin_xy.csv --crs EPSG:32633 --density-contrast=-0.4 --wells {CASES}"
MODEL = f"model {TABLE} --model {CASES}/model_km.txt"


def idle_in(text):
    return set(re.findall(r"\((--[\w-]+)\) has no effect", text))


@pytest.mark.parametrize(
    "used, idle",
    [
        (
            f"sample {GRID} --interpolation cubic",
            "--dem-units=ft --max-offset=9 --distance-units=km",
        ),
        (f"sample {GRID}", f"--dem={CASES}/sphere.tif"),
        (f"sample {TABLE} --distance-units m", "--band=2 --interpolation=cubic --max-offset=9"),
        (f"sample {TABLE}", "--layer=a --id-field=b --lines-crs=EPSG:4326 --crs=EPSG:32633"),
        (f"fault {TABLE} --density-contrast 0.3 --thickness 90", "--top-depth=0 --compaction=900"),
        (f"fault {TABLE} --method contact", "--thickness=90 --contrast-error=9 --no-map"),
        (f"{TOPS}/wells_no_density.csv --contrast-error 9", "--untied --basement-rule=twice-mean"),
        (f"{TOPS}/wells_no_density.csv --method zogm --untied", "--compaction=900"),
        (f"{MODEL} --strike-length 900", "--top-units=ft --basement=Granite --fit=freed"),
        (f"{MODEL} --regional-start 0 --regional-end 1", "--regional=cubic"),
    ],
)
def test_idle_flags_are_named_and_change_nothing(command, used, idle):
    without = command(*used.split(), "--json")
    assert not idle_in(command.err)
    assert command(*used.split(), *idle.split(), "--json") == without
    assert idle_in(command.err) == {each.partition("=")[0] for each in idle.split()}


def test_the_wells_densities_overrule_a_contrast(caplog):
    along = np.linspace(0, 9000, 60)
    table = pandas.DataFrame({"dist_m": along, "g_mgal": -9 - 3 * np.sin(along / 3000)})
    wells = pandas.DataFrame(
        {"well": "A", "dist_m": 4000, "formation": ["Sand", "Basement"], "top_m": [0, 700]}
    ).assign(density=[2.3, 2.7])
    interpret_table(table, "tops", wells=wells, density_contrast=-0.2, contrast_error=9)
    assert idle_in(caplog.text) == {"--density-contrast"}


def test_python_warns_too(caplog):
    grid, line = GRID.split()
    sample_profiles(line, grid, dem_units="ft")
    blocks = model_sections(line, grid, CASES / "model_km.txt", strike_length=900)["blocks"]
    assert idle_in(caplog.text) == {"--dem-units"}
    model_sections(line, grid, blocks, strike_length=500, wells_crs=4326)
    assert idle_in(caplog.text) == {"--dem-units", "--strike-length", "--wells-crs"}
