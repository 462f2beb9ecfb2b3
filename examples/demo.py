"""Run each job on the synthetic survey, and on the Humble dome, in real QGIS.

`make demo` runs this with QGIS's Python and the plugin on its path. It leaves a GeoPackage, a PDF
of sections for each job, and a project that shows the results.
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterLayer,
    QgsReferencedRectangle,
    QgsVectorLayer,
)

from gravity_profiler.panel.example import load_example
from gravity_profiler.processing_algs.provider import GravityProvider
from gravity_profiler.processing_algs.styles.density import style_model
from gravity_profiler.processing_algs.styles.raster import style_depth
from gravity_profiler.qgis_gravity import example
from gravity_profiler.qgis_gravity.example import geology

#: The results on the map, from the bottom up.
_SHOWN = (
    "contours",
    "cross_lines",
    "found_lines",
    "tops",
    "outlines",
    "traces",
    "well_ties",
    "faults",
    "sources",
    "contacts",
    "body_outlines",
    "bodies",
)


def run(name: str, **parameters: Any) -> dict[str, Any]:
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"gravity:{name}")
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    return dict(algorithm.run(parameters, context, QgsProcessingFeedback(), {}, False)[0])


def open_model(folder: Path) -> QgsRasterLayer:
    """QGIS first takes it for a picture, and GDAL then complains of any band that is all 0."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    layer = QgsRasterLayer(str(folder / "density.tif"), "Density model (g/cm3)")
    gdal.PopErrorHandler()
    return layer


def interpret(folder: Path, package: Path, survey: dict[str, Any]) -> None:
    def into(**layers: str) -> dict[str, str]:
        return {output: f"{package}|layername={name}" for output, name in layers.items()}

    found = run(
        "fitbodies",
        INPUT=survey["pluton_line"],
        RASTER=survey["geology"],
        DENSITY_CONTRAST=geology.PLUTON_CONTRAST,
        **into(OUTPUT="bodies", BLOCKS="blocks", RIVALS="rivals", SAMPLES="body_samples"),
        **into(BODY_OUTLINES="body_outlines"),
    )
    del found["BODY_OUTLINES"]
    west, south, east, north = geology.basin_extent()
    run(
        "invertdensity",
        RASTER=survey["geology"],
        MIN_CONTRAST=geology.PLUTON_CONTRAST,
        MAX_CONTRAST=-geology.PLUTON_CONTRAST,
        EXTENT=f"{east},{east + 30_000},{south + 10_000},{north - 10_000} [{example.CRS}]",
        OUTPUT=str(folder / "density.tif"),
        EXPORT=str(folder / "density.vtk"),
    )
    found["VOXELS"] = open_model(folder)
    run("exportsections", BODIES=found.pop("OUTPUT"), **found, OUTPUT=str(folder / "pluton.pdf"))
    run(
        "findbodies",
        RASTER=survey["geology"],
        EXTENT=f"{west},{east + 30_000},{south},{north} [{example.CRS}]",
        **into(OUTPUT="found_bodies", LINES="found_lines"),
    )
    found = run(
        "fitfaults",
        INPUT=survey["contact_line"],
        RASTER=survey["geology"],
        METHOD=2,
        DENSITY_CONTRAST=geology.FILL_CONTRAST,
        **into(OUTPUT="contacts", SAMPLES="contact_samples"),
    )
    run(
        "exportsections",
        SAMPLES=found["SAMPLES"],
        FAULTS=found["OUTPUT"],
        OUTPUT=str(folder / "contact.pdf"),
    )

    run(
        "mapbasement",
        RASTER=survey["geology"],
        OUTCROP=survey["outcrop"],
        DENSITY_CONTRAST=geology.BASIN_CONTRAST,
        COMPACTION=geology.COMPACTION,
        EXTENT=f"{west},{east},{south},{north} [{example.CRS}]",
        OUTPUT=str(folder / "basement.tif"),
        **into(CONTOURS="contours"),
    )

    known = {"RASTER": survey["gravity"], "DENSITY_CONTRAST": example.DENSITY_CONTRAST}
    found = run(
        "estimatesources",
        INPUT=survey["source_lines"],
        **known,
        **into(OUTPUT="sources", OUTLINES="outlines", SAMPLES="source_samples"),
    )
    run(
        "exportsections",
        SAMPLES=found["SAMPLES"],
        SOURCES=found["OUTPUT"],
        OUTPUT=str(folder / "sources.pdf"),
    )

    lines = run(
        "crosslines",
        INPUT=survey["fault_guide"],
        INTERVAL=8000,
        LENGTH=24000,
        **into(OUTPUT="cross_lines"),
    )
    found = run(
        "fitfaults",
        INPUT=lines["OUTPUT"],
        THICKNESS=example.SLAB_THICKNESS,
        **known,
        **into(OUTPUT="faults", TRACES="traces", SAMPLES="fault_samples"),
    )
    run(
        "exportsections",
        SAMPLES=found["SAMPLES"],
        FAULTS=found["OUTPUT"],
        OUTPUT=str(folder / "faults.pdf"),
    )

    outputs = into(
        OUTPUT="tops", TOP_POINTS="top_points", WELL_TIES="well_ties", SAMPLES="basin_samples"
    )
    found = run(
        "traceformations",
        INPUT=survey["basin_line"],
        RASTER=survey["gravity"],
        WELLS=survey["wells"],
        **outputs,
    )
    run("exportsections", TOPS=found.pop("OUTPUT"), **found, OUTPUT=str(folder / "basin.pdf"))

    sphere_by_every_method = {"SHAPE": 1, "METHOD": 4, "REGIONAL": 4}
    table = str(Path(__file__).with_name("humble.csv"))
    found = run(
        "interprettable",
        INPUT=table,
        **sphere_by_every_method,
        **into(OUTPUT="humble_sources", SAMPLES="humble_samples"),
    )
    run(
        "exportsections",
        SAMPLES=found["SAMPLES"],
        SOURCES=found["OUTPUT"],
        OUTPUT=str(folder / "humble.pdf"),
    )


def report(package: Path) -> None:
    def rows(name: str) -> list[Any]:
        return list(QgsVectorLayer(f"{package}|layername={name}").getFeatures())

    (body,), (contact,) = rows("bodies"), rows("contacts")
    print(
        f"\nSynthetic geology\n  Pluton: top at {body['top_m']:.0f} m (95%: {body['top_lo']:.0f} "
        f"to {body['top_hi']:.0f}), base at {body['base_m']:.0f} m, {body['status']}; "
        f"true {geology.PLUTON_TOP:.0f} m, {geology.PLUTON_BASE:.0f} m"
    )
    print(
        f"  Basin edge: basement at {contact['upper_m']:.0f} m and {contact['lower_m']:.0f} m, "
        f"dip {contact['dip_deg']:.0f}, {contact['status']}; true {geology.FAULT_UPPER:.0f} m, "
        f"{geology.FAULT_LOWER:.0f} m, {geology.FAULT_DIP:.0f}"
    )
    depths = QgsRasterLayer(str(package.with_name("basement.tif")))
    best, low, high = (
        depths.dataProvider().bandStatistics(band).maximumValue for band in (1, 2, 3)
    )
    print(
        f"  Closed basin, from outcrop alone: {best:.0f} m deep (95%: {low:.0f} to {high:.0f}); "
        f"true {geology.BASIN_DEPTH:.0f} m"
    )
    for row in rows("found_bodies"):
        print(
            f"  Found with no line or contrast: {row['peak_mgal']:+.0f} mGal, top at "
            f"{row['top_m']:.0f} m, base at {row['base_m']:.0f} m, {row['status']}"
        )
    print("Ideal bodies")
    for row, body in zip(rows("sources"), (example.DENSE_BODY, example.SALT_DOME)):
        interval = f"95%: {row['depth_lo']:.0f} to {row['depth_hi']:.0f}"
        print(
            f"  {row['line_id']}: {row['shape']} at {row['depth_m']:.0f} m ({interval}), "
            f"{row['status']}; true {body.depth:.0f} m"
        )
    fault, (trace, *_) = example.FAULT, rows("traces")
    print(
        f"  Fault, from {trace['profiles']} lines: {trace['fault_type']}, slab at "
        f"{trace['upper_m']:.0f} m, throw {trace['throw_m']:.0f} m, dip {trace['dip_deg']:.0f}, "
        f"{trace['status']}; true {fault.upper:.0f} m, {fault.throw:.0f} m, {fault.dip:.0f}"
    )
    for row in rows("well_ties"):
        if row["formation"] == "Basement":
            print(
                f"  Basement at {row['well']}, from the other wells: {row['blind_m']:.0f} m; "
                f"drilled {row['drilled_m']:.0f} m"
            )
    print("Humble dome as a sphere (Abdelrahman and El-Araby give 4854 m, and Nettleton 4968 m)")
    for row in rows("humble_sources"):
        print(f"  {row['method']}: {row['depth_m']:.0f} m, {row['status']}")


def main(folder: Path) -> None:
    project, package = QgsProject.instance(), folder / "gravity_demo.gpkg"
    project.setFileName(str(folder / "gravity_demo.qgz"))
    survey = load_example(project, folder)
    interpret(folder, package, survey)

    results = project.layerTreeRoot().insertGroup(0, "Results")
    basement = QgsRasterLayer(str(folder / "basement.tif"), "Depth to basement (m)")
    style_depth(basement)
    results.addLayer(project.addMapLayer(basement, False))
    model = open_model(folder)
    results.addLayer(project.addMapLayer(model, False))
    style_model(model)
    for name in _SHOWN:
        layer = QgsVectorLayer(f"{package}|layername={name}", name.replace("_", " ").capitalize())
        results.insertLayer(0, project.addMapLayer(layer, False)).setExpanded(name == "tops")
    for name in ("wells", "fault_guide"):
        project.layerTreeRoot().findLayer(survey[name]).setItemVisibilityChecked(False)
    extent = survey["gravity"].extent()
    extent.combineExtentWith(survey["geology"].extent())
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, project.crs()))
    if not project.write():
        raise SystemExit(project.error())
    report(package)
    print(
        f"\nResults are in {package}, and sections in {folder}/*.pdf.\nTo see the map: qgis "
        f"{project.fileName()}"
    )


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    provider = GravityProvider()  # QGIS needs Python to keep hold of it
    application.processingRegistry().addProvider(provider)
    main(Path(sys.argv[1] if sys.argv[1:] else "demo").resolve())
    application.exitQgis()
