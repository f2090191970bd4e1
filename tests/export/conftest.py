from functools import cache

import pytest

from epidash.files import models

parse_once = cache(models.parse_model)


@pytest.fixture(autouse=True)
def each_model_is_read_once(monkeypatch):
    """Reading a file takes longer than solving it, and several commands are given each one."""
    monkeypatch.setattr(models, "parse_model", parse_once)
