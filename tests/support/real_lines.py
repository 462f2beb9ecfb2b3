"""Lines across the main anomalies of the real grids, drawn once from the maps before any fit."""

from pathlib import Path
from typing import NamedTuple

from support.surveys import lines

LAMBERT = "+proj=lcc +lat_0=63 +lon_0=-92 +lat_1=49 +lat_2=77 +datum=NAD83"


class RealGrid(NamedTuple):
    file: str
    crs: object
    lines: list
    sampling: dict


def _km(*ends):
    return [[(1000 * x0, 1000 * y0), (1000 * x1, 1000 * y1)] for x0, y0, x1, y1 in ends]


REAL_LINES = {
    "Trompsburg": RealGrid(
        "grids/trompsburg_sba_utm35s.tif",
        32735,
        _km((335, 6681, 440, 6681), (381, 6635, 381, 6725), (345, 6645, 420, 6715)),
        {},
    ),
    "Clear Lake": RealGrid(
        "grids/clearlake_cba_utm10n.tif",
        32610,
        _km((497, 4305, 543, 4305), (521, 4280, 521, 4332), (503, 4288, 539, 4322)),
        {},
    ),
    "Otway": RealGrid(
        "grids/otway_penola_ga2016_cba.nc",
        4283,
        [
            [(140.45, -37.48), (140.66, -37.21)],
            [(140.43, -37.42), (140.57, -37.21)],
            [(140.53, -37.50), (140.70, -37.24)],
        ],
        {"units": "gu"},
    ),
    "Saskatchewan": RealGrid(
        "grids/canada_sask_bouguer_2km.gxf",
        LAMBERT,
        _km(
            (-770, -1335, -685, -1335),
            (-700, -1125, -615, -1175),
            (-840, -1400, -745, -1400),
            (-845, -1270, -760, -1270),
            (-665, -1400, -615, -1400),
        ),
        {"grid_crs": LAMBERT},
    ),
    "Sandstone": RealGrid(
        "grids/sandstone_Sst_grav_500.xyz",
        28350,
        _km((705, 6895, 746, 6895), (729, 6868, 729, 6922), (708, 6876, 745, 6913)),
        {"grid_crs": 28350, "units": "gu", "columns": ("1", "2", "4")},
    ),
    "Grotta Gigante": RealGrid(
        "truth/grotta_gigante.tif",
        32633,
        [
            [(403_750, 5_062_385), (403_930, 5_062_385)],
            [(403_848, 5_062_298), (403_848, 5_062_530)],
        ],
        {},
    ),
}

#: The contrasts that are published with the data, in g/cm3.
CONTRASTS = {"truth/grotta_gigante.tif": -2.6, "grids/sandstone_Sst_grav_500.xyz": 0.25}


def real_job(job, case, folder, **settings):
    settings = {"density_contrast": CONTRASTS.get(case.file), **case.sampling, **settings}
    return job(lines(case.crs, *case.lines), Path(folder) / case.file, **settings)
