"""What all jobs have in common, and the loop that runs one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Callable, ClassVar

from ..layers.samples import SAMPLES
from ..layers.schema import Layer
from ..sampling.absolute import check_is_anomaly
from ..sampling.profile import Profile
from .rows import Rows, sample_rows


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

    A job keeps nothing from one profile to the next, so it may be used from any thread.
    """

    #: The layers that it writes, the main one first.
    layers: ClassVar[tuple[Layer, ...]]

    #: Bilinear interpolation blunts a peak, which a fit would take for greater depth.
    interpolation = "cubic"

    def interpret(self, profile: Profile) -> Interpretation:
        """Never raises for a bad line, which gets a ``failed`` row."""
        raise NotImplementedError

    def join(self, links: Sequence[Any]) -> list[Rows]:
        """Rows that span profiles, from the `links` of all their interpretations."""
        return []


@dataclass(frozen=True)
class SampleJob(Job):
    """Samples and nothing more."""

    layers = (SAMPLES,)
    interpolation: str = "bilinear"

    def interpret(self, profile: Profile) -> Interpretation:
        return Interpretation(profile, sample_rows(profile))


def run(job: Job, profiles: Iterable[Profile], warn: Callable[[str], None]) -> Iterator[Rows]:
    """Every row of a job's layers, as the profiles come. `warn` hears of unusable lines."""
    links: list[Any] = []
    for profile in profiles:
        if not isinstance(job, SampleJob):
            check_is_anomaly(profile.gravity)
        if profile.problem:
            warn(f"{profile.name}: {profile.problem}")
        interpretation = job.interpret(profile)
        links += interpretation.links
        yield from interpretation.rows
    yield from job.join(links)
