"""A program written against a release keeps working."""

from importlib import import_module
from pathlib import Path

RELEASED = [line.split() for line in Path(__file__).with_name("names.txt").read_text().splitlines()[1:]]


def test_every_released_name_is_importable_where_it_was():
    lost = []
    for module, *names in RELEASED:
        lost += [f"{module}.{name}" for name in names if not hasattr(import_module(module), name)]
    assert len(RELEASED) > 100
    assert lost == []
