from ..report import main
from .basin_maps import closed_basins, cluttered_basins, real_basins
from .basins import basins
from .density import density_regional, found_bodies, found_in_noise, real_finds
from .faults import fault_intervals, fault_noise, fault_origin
from .filters import edges, euler, euler_on_solid_bodies, filters, regionals
from .interfaces import other_interfaces
from .other_bodies import blocks_as_sources, other_bodies
from .papers import regression_noise, shape_factor_noise
from .real_bodies import real_bodies
from .reduction import (
    hills_over_a_body,
    published_reduction,
    real_density,
    reduction_terms,
    terrain,
    terrain_gaps,
)
from .simple_bodies import depths, intervals
from .solid_bodies import (
    bodies_in_company,
    bodies_in_noise,
    contacts,
    contacts_on_varied_basement,
    solid_bodies,
)
from .stations import gridding

PARTS = (
    real_bodies,
    solid_bodies,
    bodies_in_company,
    bodies_in_noise,
    real_finds,
    density_regional,
    found_bodies,
    found_in_noise,
    contacts,
    contacts_on_varied_basement,
    real_basins,
    closed_basins,
    cluttered_basins,
    other_interfaces,
    reduction_terms,
    terrain,
    terrain_gaps,
    published_reduction,
    real_density,
    hills_over_a_body,
    gridding,
    filters,
    regionals,
    edges,
    euler,
    euler_on_solid_bodies,
    depths,
    intervals,
    other_bodies,
    blocks_as_sources,
    regression_noise,
    shape_factor_noise,
    fault_noise,
    fault_origin,
    fault_intervals,
    basins,
)
main({part.__name__: part for part in PARTS})
