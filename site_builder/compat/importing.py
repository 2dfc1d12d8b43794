"""An import hook that applies the tables, so that an old name gives the same object as its new one."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from site_builder.compat.tuples import keep_length

_PREFIX = "site_builder."


def _rows(table: str) -> list[list[str]]:
    lines = Path(__file__).with_name(table).read_text(encoding="utf-8").splitlines()
    return [line.split() for line in lines if line and not line.startswith("#")]


def _by_module(table: str) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for place, value in _rows(table):
        module, name = place.split(":")
        found[_PREFIX + module][name] = value
    return dict(found)


_MOVED_MODULES = {_PREFIX + old: _PREFIX + new for old, new in _rows("moved_modules.txt")}
_OLD_PACKAGES = {old.rpartition(".")[0] for old in _MOVED_MODULES}
_MOVED_NAMES = _by_module("moved_names.txt")
_TUPLE_LENGTHS = _by_module("tuple_lengths.txt")


def _resolve(place: str) -> Any:
    """Most places are in this package. One that is not starts with a slash, as /jinja2:Environment does."""
    module, name = place.split(":")
    return getattr(import_module(module[1:] if module.startswith("/") else _PREFIX + module), name)


class _RetiredMember:
    """A method or property that a class has lost. Its code is imported when it is first used."""

    def __init__(self, place: str) -> None:
        self._place = place

    def __get__(self, instance: object, owner: type) -> Any:
        return _resolve(self._place).__get__(instance, owner)


def _add_released_names(module: ModuleType) -> None:
    moved = {}
    for name, place in _MOVED_NAMES.get(module.__name__, {}).items():
        owner, _dot, member = name.rpartition(".")
        if owner:
            setattr(getattr(module, owner), member, _RetiredMember(place))
        else:
            moved[name] = place

    def look_up(name: str) -> Any:
        if name == "__all__":
            return [each for each in (*vars(module), *moved) if not each.startswith("_")]
        if name not in moved:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        return _resolve(moved[name])

    vars(module).update(__getattr__=look_up, __dir__=lambda: [*vars(module), *moved])


class _CompletingLoader(SourceFileLoader):
    """Loads a module as usual, and then gives it what it had when it was released."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_released_names(module)
        for name, length in _TUPLE_LENGTHS.get(module.__name__, {}).items():
            keep_length(getattr(module, name), int(length))


class _AliasLoader(SourceFileLoader):
    """Answers to a module's old name with the module itself."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self.name)

    def get_code(self, fullname: str) -> CodeType | None:
        """`python -m` asks for this."""
        return SourceFileLoader(self.name, self.path).get_code(self.name)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name in _MOVED_MODULES:
            new = find_spec(_MOVED_MODULES[name])
            assert new and new.origin
            return ModuleSpec(name, _AliasLoader(new.name, new.origin), origin=new.origin)
        if name not in _MOVED_NAMES and name not in _TUPLE_LENGTHS and name not in _OLD_PACKAGES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, None, is_package=True)  # Every module of this package has moved out.
        spec.loader = _CompletingLoader(name, spec.origin)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
