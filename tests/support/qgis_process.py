"""`qgis_process`, with the plugin's zip installed in a scratch profile."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
QGIS_PYTHON = os.environ.get("QGIS_PYTHON", "/usr/bin/python3")


class QgisProcess:
    """`install` puts the plugin in the folder of plugins that it is given."""

    def __init__(self, folder, install=None, enable=True):
        self.plugins = plugins = Path(folder) / "profiles/default/python/plugins"
        plugins.mkdir(parents=True)
        if install:
            install(plugins)
        else:
            subprocess.run(
                [sys.executable, ROOT / "scripts/package.py", "install", plugins],
                check=True,
                capture_output=True,
            )
        self.environment = {
            **{
                name: value
                for name, value in os.environ.items()
                if not name.startswith(("PYTHON", "PROJ_", "GDAL_"))
            },
            "PATH": f"{Path(QGIS_PYTHON).parent}{os.pathsep}{os.environ['PATH']}",
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "QT_QPA_PLATFORM": "offscreen",
            "GDAL_PAM_ENABLED": "NO",  # or QGIS leaves statistics beside the grids it opens
        }
        # Debian 12's wrapper passes an option that the program rejects.
        self.program = shutil.which("qgis_process.bin") or "qgis_process"
        if enable:
            command = [self.program, "plugins", "enable", "gravity_profiler"]
            subprocess.run(command, env=self.environment, check=True, capture_output=True)

    def command(self, algorithm, **parameters):
        return [
            self.program,
            "--json",
            "run",
            algorithm,
            "--",
            *(f"{name}={value}" for name, value in parameters.items()),
        ]

    def attempt(self, algorithm, prefix=(), **parameters):
        command = [*prefix, *self.command(algorithm, **parameters)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True)

    def run(self, algorithm, **parameters):
        done = self.attempt(algorithm, **parameters)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)["results"]
