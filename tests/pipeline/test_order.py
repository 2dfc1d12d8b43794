from site_builder.build import Builder
from site_builder.publish.output import Output
from tests.support.sites import Site
from tests.support.telegrams import HIKARI, HOFU, YAMAGUCHI, Station, at, telegram


def test_a_build_writes_the_gravest_places_first(tmp_path, monkeypatch):
    lifted, advised, flooded = "990001000100", "990002000100", "990003000100"
    site = Site(tmp_path).add(
        telegram("10", 2, 1, area=lifted, stations=[Station(towns=(YAMAGUCHI,))]),
        telegram("51", 1, 0, area=lifted, stations=[Station(level=5, towns=(YAMAGUCHI,))]),
        telegram("20", 1, 0, area=advised, stations=[Station(level=2, towns=(HOFU,))]),
        telegram("51", 1, 0, area=flooded, stations=[Station(level=5, towns=(HIKARI,))]),
    )
    written, write = [], Output.write

    def recording(output, files):
        written.extend(files)
        return write(output, files)

    monkeypatch.setattr(Output, "write", recording)
    Builder(site.folder).build(at(2))
    expected = [f"rivers/{area}.html" for area in (flooded, advised, lifted)]
    expected += [f"municipalities/{code}.html" for code, _ in (HIKARI, HOFU, YAMAGUCHI)]
    assert [path for path in written if path in expected] == expected
