"""The job of sampling, with no fit."""

from __future__ import annotations

from dataclasses import dataclass

from ...sampling.profile import Profile
from ..shared.job import Interpretation, Job
from ..shared.rows import sample_rows
from .settings import SAMPLE_JOB


@dataclass(frozen=True)
class SampleJob(Job):
    type = SAMPLE_JOB
    needs_anomaly = False
    uses_dem = False

    interpolation: str = "bilinear"

    def interpret(self, profile: Profile) -> Interpretation:
        return Interpretation(profile, sample_rows(profile))
