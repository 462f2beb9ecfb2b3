"""Stations that have been reduced, and those that disagree with their neighbours."""

from .schema import NOTE, Field, Layer

OUTLIERS = Layer(
    "outliers",
    "Suspect stations",
    "Point",
    (
        Field("row", int, "Row of the table"),
        Field("g_mgal", float, "Gravity (mGal)"),
        Field("miss_mgal", float, "Excess over what the others predict (mGal)"),
        Field("score", float, "That over the usual miss nearby"),
        Field("used", int, "1 if it is in the grid"),
        NOTE,
    ),
)

#: A run puts the fields of its table before these.
STATIONS = Layer(
    "stations",
    "Reduced stations",
    "Point",
    (
        Field("height_m", float, "Height (m)"),
        Field("observed", float, "Observed gravity (mGal)"),
        Field("normal", float, "Normal gravity on the ellipsoid (mGal)"),
        Field("height_cor", float, "Height correction, added (mGal)"),
        Field("atmos_cor", float, "Atmospheric correction, added (mGal)"),
        Field("free_air", float, "Free-air anomaly (mGal)"),
        Field("cap_cor", float, "Bouguer cap or slab, subtracted (mGal)"),
        Field("simple_ba", float, "Simple Bouguer anomaly (mGal)"),
        Field("terrain", float, "Terrain correction, added (mGal)"),
        Field("bouguer", float, "Bouguer anomaly (mGal)"),
        Field("density", float, "Reduction density (g/cm3)"),
        Field("dens_lo", float, "Estimated density, least (g/cm3)"),
        Field("dens_hi", float, "Estimated density, greatest (g/cm3)"),
        Field("dem_diff", float, "Height above the DEM (m)"),
        Field("dem_reach", float, "Distance to which the DEM is whole (m)"),
        Field("guessed", float, "Terrain correction guessed for gaps in the DEM (mGal)"),
        Field("status", str, "Status"),
        NOTE,
    ),
)
