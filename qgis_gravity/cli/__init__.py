"""The `qgis-gravity` command."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

from ..errors import GravityError
from ..interruption import reporting_to
from .arguments import make_parser
from .progress import Progress

BAD_INPUT, INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    arguments = make_parser().parse_args(argv)
    try:
        # Imported after parsing, since neither --help nor a filter needs GeoPandas.
        if arguments.command == "filter":
            from .maps import execute
        elif arguments.command in ("density", "find", "cut"):
            from .density import execute
        else:
            from .commands import execute

        with reporting_to(Progress(counts_lines="job" in arguments)):
            execute(arguments)
        sys.stdout.flush()
    except GravityError as error:
        return _fail(str(error))
    except ModuleNotFoundError as error:
        return _fail(
            f"The Python package {error.name} is missing. Install it with: pip install {error.name}"
        )
    except MemoryError:
        return _fail(
            "There is not enough memory. Use a smaller grid, fewer lines or a wider spacing."
        )
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _fail(f"{error.strerror or error}: {error.filename or 'standard output'}")
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _fail(message: str) -> int:
    print(f"qgis-gravity: error: {message}", file=sys.stderr)
    return BAD_INPUT
