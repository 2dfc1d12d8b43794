import pytest

from tests.support.desk import at_the_desk
from tests.support.sites import Site

EXERCISE = (
    '# 訓練のサイト\ndrill = true\nname = "光市の川"  # 短く\nlanguages = ["ja"]\nnow = 2026-07-07T15:20:00+09:00\n'
)


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    site = Site.started(tmp_path_factory.mktemp("desk"))
    site.write("site.toml", EXERCISE)
    for name in ("rivers/monobe.toml", "rivers/niyodo.toml", "rivers/oze.toml", "content/pages/niyodo-stores.md"):
        (site.folder / name).unlink()
    with at_the_desk(site) as editor:
        yield editor


@pytest.fixture
def editor(desk):
    """One server for a module, whose site is put back after each test."""
    before = files_of(desk.site)
    yield desk
    for path in files_of(desk.site).keys() - before.keys():
        path.unlink()
    for path, data in before.items() - files_of(desk.site).items():
        path.write_bytes(data)


def files_of(site):
    return {path: path.read_bytes() for path in site.folder.rglob("*") if path.is_file()}
