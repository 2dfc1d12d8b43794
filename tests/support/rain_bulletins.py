"""Made-up 府県気象防災速報."""

from site_builder.showcase.rain_bulletins import rain_bulletin
from tests.support.telegrams import at

AROUND_HOFU, ELSEWHERE = {"350020": "中部"}, {"350040": "北部"}


def rain(hour=0, tag="線状降水帯発生", areas=AROUND_HOFU, **options):
    return rain_bulletin(tag, areas, at(hour), **{"status": "通常"} | options)
