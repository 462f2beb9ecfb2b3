"""What programs and scripts may rely on."""

import doctest
import importlib
import inspect

import qgis_gravity
from qgis_gravity import inversion
from qgis_gravity.cli.arguments import make_parser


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
