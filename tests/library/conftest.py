import pytest
from hypothesis import HealthCheck, settings

from qgis_gravity.example import CRS, example_grid, example_lines, example_wells
from support.surveys import Command, lines, write_raster

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def command(capsys):
    return Command(capsys)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """A folder with the synthetic survey: grid.tif, wells.csv, and a file of lines for each job."""
    folder, grid = tmp_path_factory.mktemp("example"), example_grid()
    write_raster(
        folder / "grid.tif", grid.read(0, 0, *grid.shape), grid.geotransform, CRS, unit="mGal"
    )
    for job in ("sources", "faults", "tops"):
        named = example_lines(job)
        lines(CRS, *named.values(), line_id=list(named)).to_file(folder / f"{job}.gpkg")
    rows = [("well", "formation", "top_m", "density", "x", "y"), *example_wells()]
    (folder / "wells.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return folder
