"""Which language the command line speaks."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from enum import StrEnum

from site_builder.messages import ENGLISH, JAPANESE

OPTION = "--language"
_VARIABLES = ("KAWARABAN_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
_WINDOWS_JAPANESE = 0x0411


class CommandLanguage(StrEnum):
    JA = JAPANESE
    EN = ENGLISH


# One for the process, since the watcher's threads speak too.
_spoken = [CommandLanguage.EN]


def spoken() -> CommandLanguage:
    return _spoken[0]


def choose(arguments: Sequence[str]) -> list[str]:
    """Settles the language before anything is parsed, so that help and usage errors are in it too.

    Returns the arguments with the option moved before the verb, where it is declared and checked.
    """
    option: list[str] = []
    others: list[str] = []
    remaining = iter(arguments)
    for argument in remaining:
        if argument == "--":
            others += [argument, *remaining]
        elif argument == OPTION:
            option = [OPTION, next(remaining, "")]
        elif argument.startswith(f"{OPTION}="):
            option = argument.split("=", 1)
        else:
            others.append(argument)
    asked = _first_known(option[1]) if option else None
    _spoken[0] = asked or of_environment(os.environ)
    return [*option, *others]


def of_environment(environment: Mapping[str, str]) -> CommandLanguage:
    for name in _VARIABLES:
        setting = environment.get(name, "")
        if language := _first_known(setting):
            return language
        # LANGUAGE is a list of wishes. Any other that is set overrides those after it.
        if setting and name != "LANGUAGE":
            return CommandLanguage.EN
    return CommandLanguage.JA if _windows_language() == _WINDOWS_JAPANESE else CommandLanguage.EN


def _first_known(setting: str) -> CommandLanguage | None:
    """From `ja`, `ja_JP.UTF-8`, `Japanese_Japan.932` or a list such as `fr:ja:en`."""
    for locale in setting.lower().split(":"):
        name = re.split(r"[-_.@]", locale.strip())[0]
        if name in (JAPANESE, "japanese"):
            return CommandLanguage.JA
        if name in (ENGLISH, "english"):
            return CommandLanguage.EN
    return None


def _windows_language() -> int | None:
    if sys.platform == "win32":
        import ctypes

        return int(ctypes.windll.kernel32.GetUserDefaultUILanguage())
    return None
