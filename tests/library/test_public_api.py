"""What programs and scripts may rely on."""

import dataclasses
import doctest
import importlib
import inspect
import json

import pytest

import qgis_gravity
from qgis_gravity import inversion
from qgis_gravity.cli.arguments import make_parser
from qgis_gravity.workflows.basins.settings import BASEMENT_JOB
from qgis_gravity.workflows.catalogue import JOBS
from qgis_gravity.workflows.gridding.settings import GRIDDING_JOB
from support import offered


def test_examples_in_docstrings():
    modules = {getattr(inversion, name).__module__ for name in inversion.__all__}
    failed, tried = map(
        sum, zip(*(doctest.testmod(importlib.import_module(name)) for name in modules))
    )
    assert tried and not failed


def parameters_of(function):
    """Those after `*` are keywords."""
    parameters = inspect.signature(function).parameters.values()
    return [
        ("*" if each.kind is each.KEYWORD_ONLY else "") + each.name
        for each in parameters
        if each.kind is not each.VAR_KEYWORD
    ]


def test_released_names_and_arguments_remain(root):
    """Programs hold these. Arguments may only be added, at the end or as keywords."""
    for line in (root / "tests/released/python.txt").read_text().splitlines():
        name, *released = line.split()
        thing = getattr(inversion if name in inversion.__all__ else qgis_gravity, name)
        found = parameters_of(thing) if released else []
        positional = [each for each in released if each[0] != "*"]
        assert found[: len(positional)] == positional and set(released) <= set(found), name


def test_released_commands_and_flags_remain(root):
    for line in (root / "tests/released/command.txt").read_text().splitlines():
        name, *flags = line.split()
        parser = make_parser()._subparsers._group_actions[0].choices[name]
        assert set(flags) <= parser._option_string_actions.keys()


@pytest.mark.parametrize("part", ["python", "command", "layers"])
def test_all_that_a_release_offered_remains(root, part):
    files = list(root.glob(f"tests/released/*/{part}.json"))
    assert files
    for file in files:
        assert not offered.broken(json.loads(file.read_text()), getattr(offered, part)())


def test_a_loss_is_told_from_a_gain():
    released = {"job": {"choices": ["a", "b"], "kind": "number"}}
    assert not offered.broken(released, {"job": {"choices": ["a", "b", "c"], "kind": "number"}})
    assert len(offered.broken(released, {"job": {"choices": ["a", "c", "b"]}})) == 2


FUNCTIONS = {
    "samples": "sample_profiles",
    "bodies": "fit_bodies",
    "sources": "estimate_sources",
    "faults": "fit_faults",
    "model": "model_sections",
    "tops": "trace_formations",
}


@pytest.mark.parametrize("name", JOBS)
def test_a_jobs_function_and_class_have_its_settings_and_their_defaults(name):
    parameters = inspect.signature(getattr(qgis_gravity, FUNCTIONS[name])).parameters
    keywords = {
        key: each.default
        for key, each in parameters.items()
        if key not in ("lines", "grid", "sampling")
    }
    declared = {
        each.name: inspect.Parameter.empty if each.is_required else each.initial
        for each in JOBS[name].settings
    }
    assert keywords == declared
    for field in dataclasses.fields(JOBS[name].load()):
        assert field.default in (dataclasses.MISSING, declared.get(field.name, field.default))
    assert all(callable(method.load()) for method in JOBS[name].methods if method.function)


def test_each_method_has_a_place_of_its_own_in_interpret_table():
    places = [each.table_choice for job in JOBS.values() for each in job.methods[1:]]
    assert sorted(places) == list(range(1, len(places) + 1))


def test_released_layers_of_the_later_jobs_keep_their_fields(root):
    layers = {
        each.name: each
        for job in (*JOBS.values(), BASEMENT_JOB, GRIDDING_JOB)
        for each in job.layers
    }
    released = json.loads((root / "tests/released/layers_0_2_0.json").read_text())
    for name, (geometry, fields) in released.items():
        assert layers[name].geometry == geometry.replace(" ", "")
        assert set(fields.split()) <= {field.name for field in layers[name].fields}
