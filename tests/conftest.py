import gc
import os
import tempfile

import pytest
from hypothesis import settings

import epidash  # noqa: F401 (before NumPy, which it sets to one thread)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_store(tmp_path_factory):
    """No result of an earlier run, and none of a developer's server, reaches a test."""
    tempfile.tempdir = os.environ["TMPDIR"] = str(tmp_path_factory.mktemp("store"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name in ("browser", "install"):
            item.add_marker("slow")


def pytest_collection_finish():
    gc.freeze()  # the libraries' objects, which every full collection would visit in vain
