from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """Other people's data, which is kept beside the checkout and not in it."""
    folder = ROOT.parent / "shared/data"
    if not folder.is_dir():
        pytest.skip("the real data in ../shared/data is absent")
    return folder
