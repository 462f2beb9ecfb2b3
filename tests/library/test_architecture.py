"""What may import what: see docs/architecture.md."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TOPS = "qgis_gravity", "processing_algs", "panel"
ARRAYS = {"numpy", "scipy"}
STANDALONE = {"geopandas", "pandas", "pyogrio", "pyproj", "rasterio", "shapely", "netCDF4"}
QGIS = {"qgis", "osgeo"}
PACKAGES = {*ARRAYS, *STANDALONE, *QGIS, "matplotlib"}

#: The modules at the library's top (errors, units and so on) are "common", and open to all.
BELOW_WORKFLOWS = {"inversion", "sampling", "density", "reduction", "formats", "layers", "filters"}
SHARED = {*BELOW_WORKFLOWS, "workflows", "sections", *ARRAYS}
MAY_IMPORT = {
    "common": {"numpy"},
    "layers": set(),
    "inversion": ARRAYS,
    "sampling": ARRAYS,
    "density": {"inversion", *ARRAYS},
    "filters": {"inversion", *ARRAYS},
    "reduction": {"sampling", *ARRAYS},
    "formats": {"sampling", "inversion", *ARRAYS},
    "example": {*BELOW_WORKFLOWS, *ARRAYS},
    "workflows": {*BELOW_WORKFLOWS, *ARRAYS},
    "sections": {*SHARED, "matplotlib"},
    "standalone": {*SHARED, *STANDALONE},
    "api": {*SHARED, "standalone", "geopandas"},
    "cli": {*SHARED, "standalone"},
    "processing_algs": {*SHARED, *QGIS},
    "panel": {*SHARED, *QGIS, "processing_algs", "example", "matplotlib"},
}


def part_of(module):
    top, *rest = module.removeprefix("plugin.").split(".")
    if top != "qgis_gravity":
        return top
    return rest[0] if rest and rest[0] in MAY_IMPORT else "common"


def imports_of(file):
    package = ".".join(["plugin", *file.relative_to(ROOT).parts[:-1]])
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_go_one_way(part):
    doors = {ROOT / "qgis_gravity" / name for name in ("__init__.py", "__main__.py")}
    files = [
        file
        for file in {file for top in TOPS for file in ROOT.glob(f"{top}/**/*.py")} - doors
        if part_of(".".join(file.relative_to(ROOT).with_suffix("").parts)) == part
    ]
    assert files
    for file in files:
        modules = list(imports_of(file))
        used = set(map(part_of, modules)) & {*MAY_IMPORT, *PACKAGES}
        assert used <= {part, "common", *MAY_IMPORT[part]}, file
        # The plugin's folder is not on the path, and pyplot would start a second event loop.
        assert not any(name.startswith((*TOPS, "matplotlib.pyplot")) for name in modules), file


def test_no_folder_is_a_heap():
    for folder in (
        *ROOT.glob("qgis_gravity/inversion/**/"),
        *ROOT.glob("qgis_gravity/workflows/**/"),
    ):
        assert len(list(folder.glob("[a-z]*.py"))) <= 12, folder
