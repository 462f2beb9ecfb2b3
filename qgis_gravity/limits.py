"""Sizes beyond which input is refused at once, before any memory is taken for it."""

MOST_SAMPLES = 1_000_000  # on one line
MOST_CROSS_LINES = 100_000  # along one guide line
MOST_CELLS = 500_000_000  # of a grid that is imported, or read whole
MOST_BYTES = 2 << 30  # of a grid that is read whole, once decompressed
MOST_TABLE_BYTES = 64 << 20  # of a table, once decompressed
MOST_BASIN_CELLS = 300_000  # a larger map of the basement is coarsened
MOST_DENSITY_CELLS = 400_000  # in a layer of a density model, which is likewise coarsened
MOST_VERTICES = 200_000  # of a drawn model
MOST_UNKNOWNS = 3_000  # in a fit of one: two for each free vertex, and one for each block
MOST_STATIONS = 1_000_000  # or rows of any table
MOST_GRIDDED_CELLS = 16_000_000
MOST_FILTERED_CELLS = 64_000_000
