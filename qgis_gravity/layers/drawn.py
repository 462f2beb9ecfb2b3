"""The layers that a section is drawn from."""

from .bodies import BLOCKS, BODIES, NEIGHBOURS, RIVALS
from .faults import FAULTS
from .samples import FITTED_SAMPLES
from .sources import SOURCES
from .tops import TOP_POINTS, TOPS, WELL_TIES

#: `tops` adds only its verdict.
DRAWN_LAYERS = (
    *(FITTED_SAMPLES, SOURCES, FAULTS, TOPS, TOP_POINTS, WELL_TIES),
    *(BODIES, BLOCKS, RIVALS, NEIGHBOURS),
)
