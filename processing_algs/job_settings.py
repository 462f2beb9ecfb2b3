"""A job's settings as Processing parameters, and their values as a job."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import QgsProcessingParameterString

from ..qgis_gravity.workflows.shared import settings as types
from ..qgis_gravity.workflows.shared.idle import warn_of_idle
from ..qgis_gravity.workflows.shared.log import Log
from ..qgis_gravity.workflows.shared.settings import DEM_UNITS, JobType, Setting
from . import parameters
from .inputs import Inputs

if TYPE_CHECKING:
    from ..qgis_gravity.workflows.shared.job import Job

_SOURCES = {
    types.TABLE: parameters.TABLE,
    types.MODEL: parameters.TABLE,  # which also lets through a file that QGIS cannot open
    types.LINES: parameters.LINES,
    types.POLYGONS: parameters.POLYGONS,
}


def with_unit(setting: Setting) -> str:
    unit = setting.unit.replace("cm3", "cm\N{SUPERSCRIPT THREE}")
    return f"{setting.help} ({unit})" if unit else setting.help


def parameters_of(settings: Iterable[Setting]) -> list[Any]:
    return [
        parameters.advanced(parameter) if setting.is_advanced else parameter
        for setting in settings
        for parameter in _parameters(setting)
    ]


def _parameters(setting: Setting) -> list[Any]:
    name, label = setting.parameter, with_unit(setting)
    if setting.type == types.COLUMNS:  # of the table whose name starts this one's
        return [
            parameters.field(field, f"{setting.label}: column of {role}", name.rpartition("_")[0])
            for role, field in zip(setting.choices, setting.labels)
        ]
    if setting.type in _SOURCES:
        return [parameters.source(name, label, _SOURCES[setting.type], not setting.is_required)]
    makers = {
        types.CHOICE: lambda: parameters.choice(name, label, setting.labels or setting.choices),
        types.SWITCH: lambda: parameters.flag(name, label, setting.default),
        types.NUMBER: lambda: parameters.optional_number(name, label, setting.default),
        types.COUNT: lambda: parameters.count(name, label, int(setting.limits[1]), setting.default),
        types.TEXT: lambda: QgsProcessingParameterString(name, label, optional=True),
        types.CRS: lambda: parameters.crs(name, label),
    }
    return [makers[setting.type]()]


def read_setting(setting: Setting, inputs: Inputs, log: Log) -> Any:
    from .adapters.blocks import read_model
    from .adapters.lines import read_polygons, read_shapes

    name = setting.parameter
    if setting.type == types.COLUMNS:
        given = filter(lambda pair: inputs.is_given(pair[1]), zip(setting.choices, setting.labels))
        return {role: inputs.read("String", field) for role, field in given}
    if not inputs.is_given(name):
        return setting.initial
    readers = {
        types.CHOICE: lambda: inputs.choice(name, setting.choices),
        types.SWITCH: lambda: inputs.read("Boolean", name),
        types.NUMBER: lambda: inputs.read("Double", name),
        types.COUNT: lambda: inputs.read("Int", name),
        types.TEXT: lambda: inputs.read("String", name),
        types.CRS: lambda: inputs.crs(name),
        types.LINES: lambda: read_shapes(inputs, name, log),
        types.MODEL: lambda: read_model(inputs, name),
        types.POLYGONS: lambda: read_polygons(inputs, name),
    }
    return readers[setting.type]()


def given_values(settings: Iterable[Setting], inputs: Inputs, *others: str) -> dict[str, Any]:
    """For `warn_of_idle`. No layer is read: one that is given, as of the `others`, is True."""
    values: dict[str, Any] = {name: inputs.is_given(name.upper()) or None for name in others}
    for each in settings:
        if each.type in types.FILES:
            values[each.name] = inputs.is_given(each.parameter) or None
        else:
            values[each.name] = read_setting(each, inputs, Log.deferred([]))
    return values


def read_job(kind: JobType, inputs: Inputs, crs: Any, log: Log, **fixed: Any) -> Job:
    """The job, for lines in `crs`. `fixed` has the settings that are not read from parameters."""
    return job_reader(kind, inputs, crs, log, **fixed)()


def job_reader(
    kind: JobType, inputs: Inputs, crs: Any, log: Log, **fixed: Any
) -> Callable[[], Job]:
    """`read_job` in two steps. The call is the slow one if there are many wells. It touches no
    layer, so it can wait for the run, where it can be cancelled."""
    from .adapters.projector import QgisProjector
    from .adapters.tables import table_reader

    warn_of_idle([DEM_UNITS], given_values([DEM_UNITS], inputs, "dem"), log.warn)
    values, tables = {}, {}
    for each in kind.settings:
        if each.name in fixed:
            values[each.name] = fixed[each.name]
        elif each.type == types.TABLE and inputs.is_given(each.parameter):
            tables[each.name] = table_reader(inputs, each.parameter)
        else:
            values[each.name] = read_setting(each, inputs, log)
    projector = QgisProjector(inputs.context.transformContext())
    return lambda: kind.load().from_settings(
        {**values, **{name: read() for name, read in tables.items()}}, crs, projector, log
    )
