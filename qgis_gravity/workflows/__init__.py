"""One workflow for each job: profiles in, rows of the output layers out.

Processing, the panel, the command line and the GeoPandas API all run these, which is why they
give the same numbers.
"""
