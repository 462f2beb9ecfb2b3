"""GMT's model files, through Processing."""

import pytest

from support.cases import CASES
from support.in_qgis import Feedback, rows, run


def test_a_model_in_km_is_read_as_its_comment_says():
    feedback, inputs = Feedback(), dict(INPUT=CASES / "basin.csv", MODEL=CASES / "model_km.txt")
    (block,) = rows(run("interprettable", feedback, JOB=4, **inputs)["OUTPUT"])
    corners = [(each.x(), each.z()) for each in block["geometry"].vertices()]
    assert min(corners) + max(corners) == pytest.approx((4000, -1500, 8000, -500))
    assert "x in km and z down in km" in feedback.log
