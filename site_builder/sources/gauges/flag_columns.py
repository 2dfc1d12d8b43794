"""Which column of flags belongs to which column of values."""

import re

from site_builder.sources.gauges.columns import Layout
from site_builder.sources.gauges.meaning import Meaning, meaning_of
from site_builder.sources.gauges.roles import Role

_FLAG_WORDS = re.compile(r"flag|フラグ|属性|品質(情報)?|quality", re.IGNORECASE)


def flag_columns(layout: Layout, meanings: dict[int, Meaning]) -> dict[int, int]:
    """The flag column for each column of values: the flag that names it, else the one after it, else a long table's
    only one.
    """
    subjects = {}
    for flag in layout.columns(Role.FLAG) or layout.columns(Role.REMARK):
        subject = meaning_of(_FLAG_WORDS.sub("", layout.label(flag)))
        if not subject.aside:
            subjects[flag] = subject
    named = {(subject.rest, subject.quantity, subject.minutes): flag for flag, subject in subjects.items()}
    named.pop(("", None, 0), None)
    general = [flag for flag, subject in subjects.items() if not subject.quantity]
    found = {}
    for column, meaning in meanings.items():
        station, quantity = meaning.rest, meaning.quantity
        names = (station, quantity, meaning.minutes), (station, quantity, 0), (station, None, 0)
        own = [named[name] for name in names if name in named]
        after = subjects.get(column + 1)
        if after and after.quantity in (None, quantity) and (not own or column + 1 in own or not after.rest):
            found[column] = column + 1
        elif own:
            found[column] = own[0]
        elif len(general) == 1 and not station:
            found[column] = general[0]
    return found
