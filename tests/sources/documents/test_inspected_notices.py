"""`inspect` reads a notice as a build does."""

from tests.support.sites import run


def test_a_river_goes_by_the_name_in_its_river_file(tmp_path):
    (tmp_path / "rivers").mkdir()
    (tmp_path / "rivers/a.toml").write_text('code = "350019000100"\nname = "島田川本川"\n', encoding="utf-8")
    (tmp_path / "n.md").write_text('+++\nrivers = ["島田川本川"]\n+++\n本文\n', encoding="utf-8")
    result = run("inspect", tmp_path / "n.md", "--site", tmp_path)
    assert result.status == 0
    assert "350019000100" in result.out
