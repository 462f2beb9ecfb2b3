"""All that the product offers to programs, in the form that tests/released holds for a release.

A later release may add keys anywhere, and items at the end of a list. The rest stays as it is.
"""

import dataclasses
import importlib
import inspect
import pkgutil


def broken(released, now, place=""):
    """The places at which something that was released has gone or changed."""
    if isinstance(released, dict) and isinstance(now, dict):
        return [
            each
            for key, value in released.items()
            for each in broken(value, now.get(key), f"{place}/{key}")
        ]
    if isinstance(released, list) and isinstance(now, list):
        now = now[: len(released)]
    return [] if now == released else [f"{place}: {now!r}, but was {released!r}"]


def _signature(function):
    found = inspect.signature(function).parameters.values()
    named = [each for each in found if each.kind is not each.VAR_KEYWORD and each.name != "self"]
    return {
        "positional": [each.name for each in named if each.kind is not each.KEYWORD_ONLY],
        "defaults": {
            each.name: repr(each.default) for each in named if each.default is not each.empty
        },
        "required": " ".join(each.name for each in named if each.default is each.empty),
    }


def _function(function):
    from qgis_gravity.standalone.inputs import sample_grid

    found = _signature(function)
    if "sampling" in inspect.signature(function).parameters:
        found["defaults"].update(_signature(sample_grid)["defaults"])
    return found


def _class(kind):
    """A fit is only ever read, so its constructor is not held."""
    if issubclass(kind, Exception):
        return {"is a": {base.__name__: True for base in kind.__mro__[1:-2]}}
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = {*dir(kind), *(each.name for each in fields)} - {*dir(tuple)}
    members = {name: getattr(kind, name, None) for name in sorted(names) if name[0] != "_"}
    found = {
        name: _signature(each) if inspect.isfunction(each) else "attribute"
        for name, each in members.items()
    }
    return found if kind.__name__.endswith("Fit") else {"()": _signature(kind), **found}


def python():
    return {
        f"{module.__name__}.{name}": (_class if inspect.isclass(thing) else _function)(thing)
        for module in map(importlib.import_module, ("qgis_gravity", "qgis_gravity.inversion"))
        for name in module.__all__
        for thing in [getattr(module, name)]
    }


def _flags(parser):
    return {
        "arguments": [each.dest for each in parser._actions if not each.option_strings],
        **{
            flag: list(each.choices) if each.choices else "switch" if each.nargs == 0 else "value"
            for flag, each in parser._option_string_actions.items()
        },
    }


def command():
    from qgis_gravity.cli.arguments import make_parser

    parser = make_parser()
    commands = parser._subparsers._group_actions[0].choices
    return {
        "qgis-gravity": _flags(parser),
        **{name: _flags(each) for name, each in commands.items()},
    }


def layers():
    """By name and title, since two layers may share a name."""
    from qgis_gravity import layers
    from qgis_gravity.layers.schema import Layer

    return {
        f"{each.name}: {each.title}": {
            "(geometry)": each.geometry,
            **{field.name: field.type.__name__ for field in each.fields},
        }
        for module in pkgutil.iter_modules(layers.__path__, f"{layers.__name__}.")
        for each in vars(importlib.import_module(module.name)).values()
        if isinstance(each, Layer)
    }


def algorithms(provider):
    def required(algorithm):
        return " ".join(
            each.name()
            for each in algorithm.parameterDefinitions()
            if not each.flags() & each.Flag.FlagOptional and each.defaultValue() is None
        )

    return {
        algorithm.id(): {
            "parameters": {
                each.name(): each.options() if each.type() == "enum" else each.type()
                for each in algorithm.parameterDefinitions()
            },
            "required": required(algorithm),
            "outputs": {each.name(): each.type() for each in algorithm.outputDefinitions()},
        }
        for algorithm in provider.algorithms()
    }
