from ..report import main
from .basins import basement_peer, basement_scaling
from .blocks import blocks
from .bodies import body_fit, real_lines
from .density import density_peer, density_scaling
from .filters import filter_speed
from .fits import joint_fits
from .large import large_inputs
from .panel import panel
from .sampling import huge_grid, sampling, scaling
from .stations import station_grids
from .terrain import terrain_speed

main(
    {
        part.__name__: part
        for part in (
            sampling,
            body_fit,
            real_lines,
            basement_scaling,
            basement_peer,
            density_peer,
            density_scaling,
            blocks,
            terrain_speed,
            station_grids,
            filter_speed,
            large_inputs,
            joint_fits,
            panel,
            scaling,
            huge_grid,
        )
    }
)
