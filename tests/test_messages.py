"""The message catalogue."""

import pickle

from site_builder.messages import _, joined, translate
from site_builder.sources.findings import Finding


def test_a_message_is_its_english_and_is_translated_where_it_is_shown():
    message = joined([_("note: {message}", message="{x}"), "as typed"])
    assert message == "note: {x} as typed"
    assert translate(pickle.loads(pickle.dumps(message)), "ja") == "参考：{x} as typed"
    assert Finding("a.md", "x", 2, note=True).in_language("ja") == "a.md:2: 参考：x"
