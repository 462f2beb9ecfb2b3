"""``python -m qgis_gravity`` is the `qgis-gravity` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
