import warnings

import pytest

import graphkin as gk


@pytest.fixture(autouse=True)
def _no_stray_warnings():
    """A warning that a test does not expect is a failure."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", gk.GraphkinWarning)
        yield


@pytest.fixture
def saved(tmp_path):
    """Writes a file, and returns its path."""

    def save(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
