"""Gravity along the lines."""

from .schema import DISTANCE, LINE_FIELDS, METHOD, Field, Layer

SAMPLES = Layer(
    "samples",
    "Samples",
    "Point",
    (*LINE_FIELDS, DISTANCE, Field("g_mgal", float, "Gravity (mGal)")),
)

FITTED_SAMPLES = SAMPLES._replace(
    fields=(
        *SAMPLES.fields,
        Field("reg_mgal", float, "Regional (mGal)"),
        Field("fit_mgal", float, "Source plus regional (mGal)"),
        METHOD,
        Field("ground_m", float, "Ground elevation (m)"),
        Field("grid", str, "Grid, and the unit it was read in"),
    )
)
