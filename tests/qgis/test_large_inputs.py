"""One long line shows its progress, and can be cancelled part of the way along."""

from importlib import import_module

import numpy as np
import pytest
from qgis.core import QgsFeature, QgsProcessingException, QgsVectorLayer

from support.cases import CASES
from support.in_qgis import Feedback, run


def test_a_large_model_is_cancelled_within_its_line(tmp_path):
    angle = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    ring = np.column_stack([5000 + 800 * np.cos(angle), 2000 + 800 * np.sin(angle)])
    np.savetxt(tmp_path / "m.txt", ring, header="> 300", comments="")
    table = "dist_m,g_mgal\n" + "".join(f"{50 * n},{n / 100}\n" for n in range(200))
    (tmp_path / "t.csv").write_text(table)
    feedback, output = Feedback(cancel_at=30), tmp_path / "out.gpkg"
    inputs = dict(INPUT=tmp_path / "t.csv", MODEL=tmp_path / "m.txt", JOB=4)
    assert run("interprettable", feedback, **inputs, OUTPUT=output) == {}
    assert 30 <= max(feedback.steps) < 50 and not output.exists()


def test_the_reading_of_many_wells_is_cancelled_part_of_the_way(tmp_path):
    wells = "".join(f"W{n},{n},{100 + n % 7}\n" for n in range(2000))
    (tmp_path / "w.csv").write_text("well,dist_m,Basement\n" + wells)
    feedback, output = Feedback(cancel_at=20), tmp_path / "out.gpkg"
    inputs = dict(INPUT=CASES / "basin.csv", WELLS=tmp_path / "w.csv", JOB=2)
    assert run("interprettable", feedback, **inputs, OUTPUT=output) == {}
    assert max(feedback.steps) == 20 and "2000 well(s)" not in feedback.log


def test_a_layer_with_too_many_rows_is_refused(monkeypatch):
    # By name, since an earlier test may have reloaded the plugin.
    module = import_module("gravity_profiler.qgis_gravity.formats.tables.table_file")
    monkeypatch.setattr(module, "MOST_STATIONS", 2)
    layer = QgsVectorLayer("Point?field=g:double", "many", "memory")
    layer.dataProvider().addFeatures([QgsFeature(layer.fields()) for _ in range(3)])
    with pytest.raises(QgsProcessingException, match="many has 3 rows, and the limit is 2"):
        run("gridstations", INPUT=layer)
