"""Every job that runs along lines. A new one is added here, at the end."""

from .bodies.settings import BODY_JOB
from .faults.settings import FAULT_JOB
from .models.settings import MODEL_JOB
from .prepare.settings import SAMPLE_JOB
from .shared.settings import USE_MAP
from .sources.settings import SOURCE_JOB
from .tops.settings import TOPS_JOB

#: Processing models store a job of Interpret table by its position here.
FITS = SOURCE_JOB, FAULT_JOB, TOPS_JOB, BODY_JOB, MODEL_JOB
JOBS = {job.name: job for job in (SAMPLE_JOB, *FITS)}

#: The settings of jobs that have no effect on a table of stations.
OF_GRIDS = tuple(each._replace(needs=("grid",)) for each in (USE_MAP, *SAMPLE_JOB.settings))
CITATIONS = {method.name: method.citation for job in FITS for method in job.methods}
