"""The examples in the manual run, and its reference and links are whole."""

import doctest
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import qgis_gravity
from qgis_gravity import inversion
from support.qgis_process import QgisProcess

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture
def checkout(demo, tmp_path, monkeypatch):
    """A folder like the checkout after `make demo`."""
    shutil.copytree(demo, tmp_path / "demo")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with("pycon")
def test_python_examples(page, checkout):
    example = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert tried and not failed


@pages_with("console")
def test_shell_examples(page, checkout, tmp_path):
    """Each `$` command succeeds, and prints the lines that are shown below it."""
    qgis = QgisProcess(tmp_path / "profile", enable=False)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")).replace("\\\n", ""))[1:]:
        command, *shown = example.splitlines()
        environment = (
            qgis.environment if "qgis_process" in command else {**os.environ, "PATH": path}
        )
        command = command.replace("qgis_process", qgis.program)
        printed = subprocess.check_output(command, shell=True, env=environment, text=True)
        assert set(shown) <= set(printed.splitlines()), printed


def test_the_reference_names_everything_that_is_released():
    def missing(page, names):
        return {
            name
            for name in names
            if not re.search(rf"(?<![\w-]){name}\b", (ROOT / "docs" / page).read_text())
        }

    algorithms, layers = (
        json.loads((ROOT / f"tests/released/{name}.json").read_text())
        for name in ("algorithms", "layers")
    )
    flags = (ROOT / "tests/released/command.txt").read_text().split()
    assert not missing(
        "algorithms.md", [*algorithms, *(name for each in algorithms.values() for name in each)]
    )
    assert not missing(
        "layers.md", [*layers, *(name for _, fields in layers.values() for name in fields.split())]
    )
    assert not missing("python.md", [*qgis_gravity.__all__, *inversion.__all__])
    # The manual gives the rule by which a parameter is spelled as a flag.
    unnamed = missing("command.md", flags) & missing("algorithms.md", flags)
    assert not missing("algorithms.md", [each[2:].upper().replace("-", "_") for each in unnamed])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_tables_of_settings_are_those_of_the_jobs():
    subprocess.run([sys.executable, ROOT / "scripts/manual_tables.py", "--check"], check=True)
