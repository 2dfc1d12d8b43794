"""Made-up lists of shelters, and a site that speaks for 防府市."""

from datetime import datetime

from site_builder.flood.clock import JST
from tests.support.orders import HOFU

NOW = datetime(2026, 7, 7, 15, tzinfo=JST)
PAGE, TOWN_PAGE = f"shelters/{HOFU}.html", f"municipalities/{HOFU}.html"
STATES = f"content/shelters/{HOFU}.states.toml"
GSI_SITES = (
    "NO,共通ID,施設・場所名,住所,洪水,崖崩れ、土石流及び地滑り,高潮,地震,津波,大規模な火事,内水氾濫,火山現象,"
    "指定避難所との住所同一,緯度,経度,備考\n"
    "1,E3520600001201,丘の学校,山口県防府市丘町1-1,1,1,1,1,,,,,1,34.06,131.57,\n"
    "2,E3520600002201,崖下会館,山口県防府市崖町2-2,1,,,1,,,,,,34.08,131.58,2階以上\n"
    "3,E3520600003201,川原公園,山口県防府市川町3-3,,1,,1,,,,,,34.05,131.55,\n"
)
GSI_SHELTERS = (
    "NO,共通ID,施設・場所名,住所,指定緊急避難場所との住所同一,その他市町村長が必要と認める事項,受入対象者,緯度,経度,備考\n"
    "1,E3520600001111,丘の学校,山口県防府市丘町1-1,1,,,34.06,131.57,\n"
    "2,E3520600004121,福祉の家,山口県防府市浜町4-4,,,要配慮者,34.04,131.57,\n"
)
OWN = "避難場所名,所在地,緯度,経度,洪水,土砂災害\n丘の学校,防府市丘町1-1,34.06,131.57,△,○\n新しい館,防府市新町5,34.05,131.58,○,×\n"


def imported(site, *lists):
    for number, text in enumerate(lists):
        site.write(f"list{number}.csv", text)
    return site.run("import", *(site.folder / f"list{number}.csv" for number in range(len(lists))))


def state(name, opening="open", at="2026-07-07T14:30:00+09:00"):
    return f'[[places]]\nname = "{name}"\nstate = "{opening}"\nconfirmed_at = {at}\n'


def states(*entries):
    return "format = 1\n" + "".join(entries)


def published(site, town=HOFU):
    return site.json(f"shelters/{town}")["places"]


def long_list(count, wards=("北区", "南区")):
    """For 大阪市, from south to north."""
    rows = (
        f"場所{number},大阪市{wards[number % len(wards)]}町{number},{34.62 + number / 10_000:.4f},135.5,○\n"
        for number in range(count)
    )
    return "避難場所名,住所,緯度,経度,洪水\n" + "".join(rows)
