"""A section's blocks as a model for `gmt talwani2d`."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np

from ..errors import InputError
from ..formats.gmt_model import ENDLESS, gmt_model_text
from ..inversion.blocks.block import Ground
from ..inversion.blocks.editing import run_on
from ..inversion.blocks.forward import blocks_gravity
from .section import Section, is_drawn

_SAME_CURVE = 0.002  # of its peak: about the width of the line that it is drawn with


def as_gmt(section: Section, file_name: str, warn: Callable[[str], None]) -> str:
    blocks = section.blocks()
    if not blocks:
        raise InputError(f"{section.name} has no blocks, so it cannot be written as a GMT model.")
    along, height, regional, fitted = (
        section.column("samples", name) for name in ("dist_m", "ground_m", "reg_mgal", "fit_mgal")
    )
    # A file has one datum, so every block is measured from that of the first.
    datums = [row["datum_m"] or 0.0 for row in section.block_records]
    line = Ground(along, np.nan_to_num(datums[0] - height))
    blocks = [
        replace(each, vertices=each.vertices + np.array([0.0, datums[0] - datum]))
        for each, datum in zip(blocks, datums)
    ]
    known, remark = np.isfinite(fitted), ""
    if not known.any():
        known = ~known
    else:
        own = (fitted - regional)[known]
        apart = np.abs(blocks_gravity(blocks, line)[known] - own).max()
        if apart > _SAME_CURVE * np.abs(own).max():
            cause = "The block is only a cut through the fitted body, so its gravity differs"
            if is_drawn(section.block_records[0]):
                cause = "The file's stations are on the ground, where the blocks' gravity differs"
            remark = f"{cause} from the section's curve by up to {apart:.2g} mGal."
            warn(f"{section.name}: {remark}")
    return gmt_model_text(
        file_name,
        [replace(each, vertices=run_on(each, line, ENDLESS)) for each in blocks],
        Ground(line.along[known], line.z[known]),
        np.nan_to_num(regional[known]),
        datums[0],
        remark,
    )
