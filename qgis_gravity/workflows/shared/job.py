"""What all jobs have in common, and the loop that runs one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Callable, ClassVar, TypeVar, cast

import numpy as np

from ...arrays import Array
from ...interruption import checkpoint, report, stage
from ...layers.schema import Layer
from ...sampling.absolute import check_is_anomaly, check_is_gravity
from ...sampling.ground import Projector
from ...sampling.profile import Profile
from ...sampling.surface import Surface
from ...units import check_density_contrast
from .idle import no_effect, warn_of_idle
from .log import Log
from .rows import Rows
from .settings import JobType

_Job = TypeVar("_Job", bound="Job")


@dataclass(frozen=True)
class Interpretation:
    """What a job made of one profile.

    `fits` holds the inversion's own result objects by method, for diagnostic plots.
    `links` is what `Job.join` needs to know of this profile.
    """

    profile: Profile
    rows: Sequence[Rows]
    fits: Mapping[str, Any] = field(default_factory=dict)
    links: Sequence[Any] = ()


class Job:
    """Settings, checked when they are made, and what to do with a profile.

    No result depends on an earlier profile, and a job may be used from any thread.
    """

    type: ClassVar[JobType]

    #: Bilinear interpolation blunts a peak, which a fit would take for greater depth.
    interpolation = "cubic"

    #: Whether absolute gravity and derivatives are refused.
    needs_anomaly: ClassVar[bool] = True

    uses_dem: ClassVar[bool] = True

    #: Whether it takes long enough to be worth a `glance` first.
    is_slow: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for setting in self.type.settings:
            setting.check(getattr(self, setting.name, setting.initial))
        check_density_contrast(getattr(self, "density_contrast", None))

    @classmethod
    def from_settings(
        cls, values: Mapping[str, Any], crs: Any, projector: Projector, log: Log
    ) -> Job:
        """From the value of each setting, with tables and layers yet to be placed in `crs`."""
        return cls(**values)

    def idle_reasons(self) -> dict[str, str]:
        """As for `warn_of_idle`: what the settings' own declarations cannot tell."""
        return {}

    def warn_of_idle(self, warn: Callable[[str], None]) -> None:
        warn_of_idle(self.type.settings, vars(self), warn, self.idle_reasons())

    @property
    def ignores_errors(self) -> bool:
        """Whether it weighs all stations alike, even if their table has a column of errors."""
        return False

    @property
    def layers(self) -> tuple[Layer, ...]:
        return self.type.layers

    def suited_to(self: _Job, gravity: Surface | None, dem: Surface | None, points: Array) -> _Job:
        """The job as it must run on this grid, about these points. A derivative is refused.

        A grid that records how far it was continued upward gives the observation height.
        """
        if gravity is None or not self.needs_anomaly:
            return self
        check_is_gravity(gravity.grid)
        if not gravity.grid.lift or getattr(self, "observation_height", 0) is not None:
            return self
        ground = dem.at(points) if dem else np.empty(0)
        level = np.nanmean(ground) if np.isfinite(ground).any() else 0.0
        job: Any = self
        return cast(_Job, replace(job, observation_height=max(level + gravity.grid.lift, 0.0)))

    def interpret(self, profile: Profile) -> Interpretation:
        """Never raises for a bad line, which gets a ``failed`` row."""
        raise NotImplementedError

    def glance(self, profile: Profile) -> list[Rows]:
        """Rows to draw while a slow `interpret` runs, with no depth to keep; or none."""
        return []

    def join(self, links: Sequence[Any]) -> list[Rows]:
        """Rows that span profiles, from the `links` of all their interpretations."""
        return []


def run(job: Job, profiles: Iterable[Profile], warn: Callable[[str], None]) -> Iterator[Rows]:
    """Every row of a job's layers, as the profiles come. `warn` hears of unusable lines.

    Progress is reported in profiles: 2.5 is half way through the third.
    """
    job.warn_of_idle(warn)
    links: list[Any] = []
    for done, profile in enumerate(profiles):
        suited = job.suited_to(profile.surface, profile.dem, profile.points)
        if job.needs_anomaly:
            check_is_anomaly(profile.gravity)
        if profile.dem and not job.uses_dem and not done:
            warn(no_effect("dem", "here, since samples have no elevation"))
        if profile.errors is not None and job.ignores_errors and not done:
            warn("The table's errors were not used, since this method weighs all stations alike.")
        if profile.problem:
            warn(f"{profile.name}: {profile.problem}")
        report(done)
        with stage(done, done + 1):
            interpretation = suited.interpret(profile)
        links += interpretation.links
        yield from interpretation.rows
    checkpoint()
    yield from job.join(links)
