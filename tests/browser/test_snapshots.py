"""What the pages look like. `make snapshots` renews the pictures; a failure leaves a diff in test-results/."""

import io
import os
from pathlib import Path

import pytest
import zxingcpp
from PIL import Image, ImageChops, ImageFilter

from tests.support.sites import ROOT
from tests.support.slow import slow

FOLDER = Path(__file__).parent / "snapshots"
RENEW = bool(os.environ.get("RENEW_SNAPSHOTS"))
SABA = "rivers/870707000100.html"
STATES = ["level 2", "level 3", "level 4", "level 5", "calm", "lifted", "cancelled", "unconfirmed", "unreadable"]
STATES += ["unknown code", "simplified", "all values missing", "ten stations", "discharge"]
TOWN_STATES = ["split city", "landslide beside a river", "warnings unknown", "warning lifted", "closed"]
PAGES = {
    "river": SABA,
    "river-en": "en/rivers/880804000100.html",
    "river-easy": "easy/rivers/880805000100.html",
    "municipality": "municipalities/3520300.html",
    "municipality-order": "municipalities/3520600.html",
    "municipality-calm": "municipalities/3521000.html",
    "shelters": "shelters/3520600.html",
    "dashboard": "index.html",
    "prefecture": "prefectures/39.html",
    "wall": "wall.html",
    "list": "list.html",
    "embed": "embed/3520600.html",
    "poster": "posters/35.html#m3520600",
    "page": "pages/levels.html",
    "404": "404.html",
}
WIDTHS = pytest.mark.parametrize("width", [360, 1024])


def picture(page, tallest=None):
    page.evaluate("Promise.all([...document.images].map(each => (each.loading = 'eager', each.decode())))")
    # A sticky cell is composited at a fraction of a pixel, and covers its border in one run and not in the next.
    page.evaluate("document.querySelectorAll('.quick th').forEach(each => each.style.position = 'static')")
    height = min(page.evaluate("document.documentElement.scrollHeight"), tallest or 99999)
    clip = {"x": 0, "y": 0, "width": page.viewport_size["width"], "height": height}
    return Image.open(io.BytesIO(page.screenshot(full_page=True, clip=clip))).convert("RGB")


def difference(one, other):
    """Blurred first, so that another Chromium's antialiasing passes and a changed digit does not."""
    size = max(one.width, other.width), max(one.height, other.height)
    blurred = [each.crop((0, 0, *size)).filter(ImageFilter.GaussianBlur(1)) for each in (one, other)]
    red, green, blue = ImageChops.difference(*blurred).split()
    return ImageChops.lighter(ImageChops.lighter(red, green), blue).point(lambda value: 255 * (value > 36))


def compare(actual, name, folder=FOLDER):
    stored = folder / f"{name.replace(' ', '-')}.png"
    if RENEW and (not stored.exists() or difference(Image.open(stored).convert("RGB"), actual).getbbox()):
        actual.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(stored, optimize=True)
    mask = difference(Image.open(stored).convert("RGB"), actual)
    if mask.getbbox():
        (results := ROOT / "test-results").mkdir(exist_ok=True)
        actual.save(results / stored.name)
        marked = Image.composite(Image.new("RGB", mask.size, "lime"), actual.crop((0, 0, *mask.size)), mask)
        marked.save(diff := results / f"{stored.stem}-diff.png")
        pytest.fail(f"{stored.name} differs within {mask.getbbox()}: see {diff}")


def settled(page):
    if not page.url.endswith("404.html"):
        page.wait_for_selector("html[data-freshness=fresh]")
        page.evaluate("async () => { await kawarabanLater() }")  # The page would wait a second before it loaded this.
    for button in page.locator("#pin, #explorer button").all():
        button.wait_for()  # Their script comes later.
    return page


def hold_still(wall):
    """Its clock runs and its pages turn."""
    wall.evaluate("document.getElementById('hold').checked = true, dispatchEvent(new Event('hashchange'))")
    wall.clock.set_fixed_time("2026-07-07T15:20:00+09:00")
    wall.wait_for_selector("#clock :text('15:20:00')")


def on_a_phone(states, and_a_desk):
    cases = [(state, 360) for state in states] + [(state, 1024) for state in and_a_desk]
    cases += [slow(state, 1024) for state in states if state not in and_a_desk]
    return pytest.mark.parametrize(("state", "width"), cases)


@on_a_phone(STATES, and_a_desk=["level 4", "calm", "cancelled", "ten stations"])
def test_each_state_of_a_river(open_page, gallery, state, width):
    page = settled(open_page(f"{gallery.url}/rivers/{gallery.exhibits[state].area}.html", width))
    compare(picture(page, 2200 if width == 360 else 1500), f"{state}-{width}")


@on_a_phone(TOWN_STATES, and_a_desk=["split city"])
def test_each_state_of_a_municipality(open_page, gallery, state, width):
    page = settled(open_page(f"{gallery.url}/municipalities/{gallery.exhibits[state].town}.html", width))
    compare(picture(page, 1500), f"town-{state}-{width}")


@WIDTHS
@pytest.mark.parametrize("name", PAGES)
def test_each_kind_of_page(open_page, exercise, name, width):
    page = settled(open_page(f"{exercise.url}/{PAGES[name]}", width, height=280 if name == "embed" else 740))
    if name == "wall":
        hold_still(page)
    compare(picture(page, None if name in ("river", "dashboard") else 1500), f"{name}-{width}")


@WIDTHS
def test_a_permanent_page(open_page, exercise, width):
    page = open_page(f"{exercise.url}/{exercise.river('880804000100')['history'][-1]['page']}", width)
    compare(picture(settled(page), 900), f"bulletin-{width}")


def test_the_comparison_sees_one_changed_digit(open_page, exercise):
    page = settled(open_page(f"{exercise.url}/{SABA}"))
    before = picture(page, 900)
    page.evaluate(
        "() => { const time = document.querySelector('time'); time.textContent = time.textContent.replace('8', '3'); }"
    )
    assert difference(before, picture(page, 900)).getbbox()


@pytest.mark.parametrize("name", ["river", "municipality", "dashboard"])
def test_structure(open_page, exercise, name):
    actual = settled(open_page(f"{exercise.url}/{PAGES[name]}")).evaluate(
        """() => [...document.querySelectorAll("header,main,footer,nav,section,h1,h2,h3,table,caption,figure,details,summary")]
            .map(each => each.localName + (each.id && "#" + each.id) + (/^(h\\d|caption|summary)$/.test(each.localName) ? " " + each.textContent.trim() : ""))
            .join("\\n") + "\\n" """
    )
    if RENEW:
        (FOLDER / f"{name}.txt").write_text(actual, encoding="utf-8")
    assert actual == (FOLDER / f"{name}.txt").read_text(encoding="utf-8")


def test_a_phone_has_the_links_without_the_qr_codes(open_page, exercise):
    page = open_page(f"{exercise.url}/{SABA}", 360)
    assert (page.locator(".qr a:visible").count(), page.locator(".qr img:visible").count()) == (4, 0)


def test_the_qr_codes_scan_from_a_screenshot(open_page, exercise):
    page = open_page(f"{exercise.url}/{SABA}", 1024, color_scheme="dark")
    picture(page, 10)
    found = zxingcpp.read_barcodes(Image.open(io.BytesIO(page.locator(".qr").screenshot())))
    links = page.locator(".qr a").evaluate_all("links => links.map(each => each.getAttribute('href'))")
    assert sorted(each.text for each in found) == sorted(links)
    assert links[1:] == [
        "https://www.river.go.jp/kawabou/pc/rw?rwtype=10&rwcd=8708300100",
        "https://frl.river.go.jp/TopViewMain?header&areacd=87",
        "https://suiboumap.gsi.go.jp/ShinsuiMap/Map/?x=131.558333&y=34.063611&z=13",
    ]
