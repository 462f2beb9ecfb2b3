"""The columns of a table of stations that qualify the others."""

import numpy as np
import pytest

from qgis_gravity.formats.tables.profile_table import read_stations
from qgis_gravity.formats.tables.table_file import parse_table
from qgis_gravity.standalone.projector import PyprojProjector
from qgis_gravity.workflows.shared.log import Log
from qgis_gravity.workflows.shared.tables import table_profiles


def read(text, **options):
    table = parse_table("t", text.replace("|", "\n").encode())
    return read_stations(table, **options), " ".join(table.notes)


@pytest.mark.parametrize(
    "headings, first",
    [
        ("g,error,height error", 2),
        ("g (uGal),Std. Dev.,x_err", 0.002),
        ("g (mGal),sigma (uGal),err (m)", 0.002),
        ("Bouguer,FAA uncertainty,Bouguer uncertainty", 3),
        ("g,error (%),accuracy code", None),
        ("g,sd,error", None),
    ],
)
def test_errors_in_mgal(headings, first):
    errors = read(f"dist,{headings}|0,1,2,3|9,4,5,6")[0].errors
    assert (None if errors is None else errors[0]) == first


def test_a_signed_misfit_is_no_error_and_an_unknown_one_is_the_median():
    found, notes = read("dist,g,error|0,1,0.1|9,4,-0.2")
    assert found.errors is None and "negative values" in notes
    found, notes = read("dist,g,error|0,1,0.1|5,2,0|7,2,|9,4,0.3")
    assert found.errors.tolist() == [0.1, 0.2, 0.2, 0.3] and "2 station(s)" in notes


@pytest.mark.parametrize("place", ["dist|9|0|9|20", "x,y|9,9|0,0|9,9|20,20"])
def test_errors_and_heights_reach_the_profile(place):
    more = "g,sigma,Elevation (ft),instrument height|1,0.3,100,1|2,0.1,50,1|3,0.4,200,1|4,0.2,0,1"
    stations, _ = read("|".join(map(",".join, zip(place.split("|"), more.split("|")))))
    (profile,), _ = table_profiles(stations, PyprojProjector(), Log.deferred([]))
    assert profile.errors == pytest.approx([0.1, 0.25, 0.2])
    assert profile.heights == pytest.approx(np.array([50, 150, 0]) * 0.3048)
    assert profile.between(5, 99).errors == pytest.approx([0.25, 0.2])
    assert "'Elevation (ft)', in ft" in stations.summary
