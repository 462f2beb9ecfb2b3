"""The settings and the outputs of the job."""

from ...layers.bodies import BLOCKS
from ...layers.samples import FITTED_SAMPLES
from ...layers.tops import WELL_TIES
from ..shared.settings import (
    CHOICE,
    MODEL,
    NUMBER,
    OBSERVATION_HEIGHT,
    OURS,
    REGIONAL,
    JobType,
    Method,
    Setting,
)
from ..tops.settings import WELLS, WELLS_READING

METHOD = Method(
    "blocks",
    "inversion.blocks.fit.fit_blocks",
    f"blocks drawn by hand ({OURS}; attraction after Talwani et al., 1959)",
)

MODEL_JOB = JobType(
    "model",
    "model",
    "Model",
    "compute or fit a section that was drawn by hand",
    "workflows.models.job.ModelJob",
    (
        Setting(
            "model",
            MODEL,
            "Model",
            "The model: a layer of blocks, or a file for gmt talwani2d",
            is_required=True,
        ),
        Setting(
            "fit",
            CHOICE,
            "Fit",
            "What may change besides the regional; freed is what was freed in the panel",
            choices=("none", "contrasts", "vertices", "all", "freed"),
        ),
        Setting(
            "strike_length",
            NUMBER,
            "Strike length",
            "Whole length across the line of blocks that give none; endless by default",
            "m",
            limits=(0, 1e8),
        ),
        REGIONAL._replace(yields_to="regional_start"),
        *(
            Setting(
                f"regional_{end}",
                NUMBER,
                f"Regional at {letter}",
                f"A straight regional that is set by hand: its value at the line's {end}",
                "mGal",
                is_advanced=True,
            )
            for end, letter in (("start", "A"), ("end", "B"))
        ),
        WELLS._replace(help="Wells, to be drawn in the section"),
        *WELLS_READING,
        OBSERVATION_HEIGHT,
    ),
    {"OUTPUT": BLOCKS, "SAMPLES": FITTED_SAMPLES, "WELL_TIES": WELL_TIES},
    (METHOD,),
)
