"""Order files, and a site that speaks for 防府市."""

from tests.support.sites import Site

HOFU, HIKARI = "3520600", "3521000"
SETTINGS = f'municipalities = ["{HOFU}"]\nwithout_rivers = ["{HOFU}"]\nspeaks_for = ["{HOFU}"]\n'


def order(**changes):
    """The text of a level 4 order. Each change is a value as TOML, or None to leave the key out."""
    keys = {
        "municipality": f'"{HOFU}"',
        "level": "4",
        "hazard": '"flood"',
        "areas": '["大崎の低い土地"]',
        "issued_at": "2026-07-07T14:00:00+09:00",
    }
    return "".join(f"{key} = {value}\n" for key, value in (keys | changes).items() if value is not None)


def speaking_site(folder, settings=SETTINGS + 'languages = ["ja"]\n', **orders):
    site = Site(folder, settings)
    for name, text in orders.items():
        site.write(f"content/orders/{name}.toml", text)
    return site
