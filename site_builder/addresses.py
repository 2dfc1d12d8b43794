"""Every address of a built site, relative to its top. docs/api.md describes each, and none may change."""

import re
from hashlib import sha256

HOME = "index.html"
WALL = "wall.html"
LIST = "list.html"
NOT_FOUND = "404.html"
SEARCH = "search.js"
SERVICE_WORKER = "sw.js"
SITEMAP = "sitemap.xml"
INDEX = "api/v1/index.json"
SCHEMA = "api/v1/schema.json"
WARNINGS_HEARD = "api/v1/warnings.json"
ORDERS = "api/v1/orders.json"
ORDER_RECORDS = "orders"  # A folder.
STATE_RECORDS = "shelter-states"  # A folder.
LEVELS = "api/v1/levels.csv"
STATUS = "api/v1/status.json"
CHECKED = "checked.svg"
HEARTBEAT = (CHECKED, STATUS)  # Rewritten by every build, and deployed in this order.

# Apart from the heartbeat, assets and the languages' folders, the site is these files and these folders.
FIXED_FILES = (
    HOME,
    WALL,
    LIST,
    NOT_FOUND,
    SEARCH,
    SERVICE_WORKER,
    SITEMAP,
    INDEX,
    SCHEMA,
    WARNINGS_HEARD,
    ORDERS,
    LEVELS,
)
FOLDERS = (
    "rivers",
    "municipalities",
    "prefectures",
    "embed",
    "posters",
    "pages",
    "warnings",
    ORDER_RECORDS,
    "shelters",
    STATE_RECORDS,
    "api/v1/rivers",
    "api/v1/municipalities",
    "api/v1/shelters",
)
ASSETS = "assets"

_TRANSLATED = re.compile(
    r"(index|wall|list|(rivers|municipalities|prefectures|embed|posters)/[0-9]+|shelters/[0-9-]+|pages/.+)\.html"
)
_PLACE = re.compile(r"(?:^|/)(?:rivers|municipalities|embed|shelters)/(\d+)")
_OF_BULLETIN = re.compile(r"rivers/(\d{12})/(\d{8}T.*)")
_TELEGRAM = re.compile(r"rivers/\d{12}/\d{8}T\d{6}Z-[0-9a-f]{6}\.xml")
_WARNING_TELEGRAM = re.compile(r"warnings/\d{8}T\d{6}Z-[0-9a-f]{6}\.xml")
_CLOSURE = re.compile(r"rivers/\d{12}/\d{8}T\d{6}Z\.closed\.toml")


def river(area: str) -> str:
    return f"rivers/{area}.html"


def river_feed(area: str) -> str:
    return f"rivers/{area}.atom"


def river_json(area: str) -> str:
    return f"api/v1/rivers/{area}.json"


def river_file(area: str, name: str) -> str:
    """Anything else of a river's: a station's CSV, a bulletin's page."""
    return f"rivers/{area}/{name}"


def explorer_data(area: str) -> str:
    return river_file(area, "explorer.js")


def bulletin(area: str, stamp: str) -> str:
    return river_file(area, f"{stamp}.html")


def telegram(area: str, stamp: str) -> str:
    return river_file(area, f"{stamp}.xml")


def closure(area: str, time: str) -> str:
    """The operator's record of closing a flood."""
    return river_file(area, f"{time}.closed.toml")


def attachment(area: str, stamp: str, name: str) -> str:
    return river_file(area, f"{stamp}/{name}")


def warning_telegram(stamp: str) -> str:
    return f"warnings/{stamp}.xml"


def town(code: str) -> str:
    return f"municipalities/{code}.html"


def town_feed(code: str) -> str:
    return f"municipalities/{code}.atom"


def town_json(code: str) -> str:
    return f"api/v1/municipalities/{code}.json"


def card(code: str) -> str:
    return f"embed/{code}.html"


def shelters(code: str) -> str:
    return f"shelters/{code}.html"


def shelters_part(code: str, number: int) -> str:
    """One ward or page of a long list. The numbers can change with each import."""
    return f"shelters/{code}-{number}.html"


def shelters_json(code: str) -> str:
    return f"api/v1/shelters/{code}.json"


def posters(prefecture: str) -> str:
    return f"posters/{prefecture}.html"


def poster(code: str) -> str:
    """The address of a municipality's poster: its prefecture's page of posters, with this one chosen."""
    return f"{posters(code[:2])}#m{code}"


def prefecture(code: str) -> str:
    return f"prefectures/{code}.html"


def editors_page(slug: str) -> str:
    return f"pages/{slug}.html"


def asset(stem: str, content: bytes, suffix: str) -> str:
    """Named by its content, so it can be cached for good."""
    return f"{ASSETS}/{stem}.{sha256(content).hexdigest()[:10]}.{suffix}"


def picture(data: bytes, suffix: str) -> str:
    return f"{ASSETS}/pictures/{sha256(data).hexdigest()[:16]}{suffix.lower()}"


def shard(content: bytes) -> str:
    """A part of the heartbeat's revisions."""
    return f"{ASSETS}/revisions/{sha256(content).hexdigest()[:10]}.json"


def qr_code(url: str) -> str:
    return f"{ASSETS}/qr/{sha256(url.encode()).hexdigest()[:10]}.svg"


def river_map(content: bytes) -> str:
    return asset("maps/river", content, "svg")


def wall_details(content: bytes) -> str:
    return asset("wall/details", content, "js")


def is_asset(path: str) -> bool:
    """Named by a hash of its content."""
    return path.startswith(f"{ASSETS}/")


def is_loaded_late(path: str) -> bool:
    """An asset that a page fetches some time after it was sent. Not an editor's picture, which goes when withdrawn."""
    return is_asset(path) and not path.startswith(f"{ASSETS}/pictures/")


def is_translated(path: str) -> bool:
    """Whether every language has a page at this path."""
    return bool(_TRANSLATED.fullmatch(path))


def is_telegram(path: str) -> bool:
    return bool(_TELEGRAM.fullmatch(path))


def is_warning_telegram(path: str) -> bool:
    """Or a snapshot."""
    return bool(_WARNING_TELEGRAM.fullmatch(path))


def is_closure(path: str) -> bool:
    return bool(_CLOSURE.fullmatch(path))


def is_free_for_a_language(folder: str) -> bool:
    return all(taken.partition("/")[0] != folder for taken in (*FOLDERS, ASSETS))


def place_of(path: str) -> str | None:
    """The code of the river or municipality that a file belongs to."""
    match = _PLACE.search(path)
    return match[1] if match else None


def bulletin_of(path: str) -> tuple[str, str] | None:
    """The area of a bulletin's permanent file, and the file's name there, which starts with its stamp."""
    match = _OF_BULLETIN.fullmatch(path)
    return (match[1], match[2]) if match else None
