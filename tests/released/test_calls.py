"""A call that a release took is still taken, and a tuple that it returned still unpacks."""

import copy
import pickle
from inspect import signature
from pkgutil import resolve_name

from site_builder.flood.municipality import UnplacedRiver
from site_builder.pages.exports.heartbeat import FeedStatus
from tests.released.test_names import RELEASES, listed

CALLS = [call for release in RELEASES for call in listed(release, "calls.txt")]


def test_every_released_call_binds_as_it_did():
    broken = []
    for name, *words in CALLS:
        parameters = [word for word in words if not word.isdigit()]
        in_order = [word.rstrip("=") for word in parameters if not word.startswith("*")]
        every = {word.strip("*="): None for word in parameters}
        required = {word.strip("*"): None for word in parameters if not word.endswith("=")}
        called = resolve_name(f"site_builder.{name}")
        if hasattr(called, "model_rebuild"):  # A pydantic model has no signature until it is first used.
            called.model_rebuild()
        present = signature(called)
        by_position = [None for each in present.parameters.values() if each.kind is each.POSITIONAL_ONLY]
        try:
            present.bind(*by_position, **every)
            present.bind(*by_position, **required)
        except TypeError as error:
            broken.append(f"{name}: {error}")
        if list(present.parameters)[len(by_position) :][: len(in_order)] != in_order:
            broken.append(f"{name}: another order")
    assert len(CALLS) > 1800
    assert broken == []


def test_every_released_tuple_unpacks_as_it_did():
    tuples = [(name, int(words[-1])) for name, *words in CALLS if words and words[-1].isdigit()]
    grown = []
    for name, length in tuples:
        made = resolve_name(f"site_builder.{name}")(*range(length))
        if (len(made), [*made]) != (length, list(range(length))):
            grown.append(name)
    assert len(tuples) > 30
    assert grown == []


def test_a_later_field_survives_copies_and_tells_tuples_apart():
    doubt = UnplacedRiver("code", "names", "standing", since="noon")
    for same in (pickle.loads(pickle.dumps(doubt)), copy.deepcopy(doubt), doubt._replace(code="code")):
        assert (same, same.since) == (doubt, "noon")
    assert doubt != doubt._replace(since="one")
    assert pickle.dumps(doubt) != pickle.dumps(doubt._replace(since="one"))


def test_a_feed_status_that_is_incomplete_differs_from_one_that_is_not():
    whole, incomplete = FeedStatus(True), FeedStatus(True, incomplete=True)
    assert (whole == incomplete, whole != incomplete, len({whole, incomplete})) == (False, True, 2)
    assert whole == (True, None, ())
    assert (incomplete[-1], incomplete._replace(following=False).incomplete) == ((), True)
