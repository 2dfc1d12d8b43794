"""What the fault matrix needs of each family. Every telegram is about 防府市, and is made for an hour."""

from collections.abc import Callable
from dataclasses import dataclass

from tests.families.sirens import siren
from tests.support.rain_bulletins import rain
from tests.support.telegrams import HOFU, telegram
from tests.support.warnings import warning


@dataclass(frozen=True, kw_only=True)
class Sample:
    code: str  # As in the names of the feed's files.
    title: str  # Of its entry in the feed.
    text: str = ""  # The entry's words.
    grave: Callable[[float], bytes]
    all_clear: Callable[[float], bytes]  # What would end the danger, were it the later of the two.
    withdrawal: Callable[[float, float], bytes]  # Given its own hour and the grave one's.
    is_shown: Callable[[dict], bool]  # Whether the town's JSON shows the grave one.
    in_title: str = ""  # What the page's title then says.


SAMPLES = {
    "rivers": Sample(
        code="VXKO50",
        title="指定河川洪水予報",
        text="【架空川氾濫発生情報】架空川では、氾濫が発生",
        grave=lambda hour: telegram("51", 1, hour),
        all_clear=lambda hour: telegram("10", 5, hour),
        withdrawal=lambda hour, of: telegram("51", 1, hour, info="取消", issued=of),
        is_shown=lambda town: town["verdict"]["level"] == 5,
        in_title="レベル5",
    ),
    "warnings": Sample(
        code="VPWW55",
        title="気象警報・注意報（Ｒ０６）（大雨）",
        grave=lambda hour: warning({HOFU: "33"}, hour),
        all_clear=lambda hour: warning({HOFU: None}, hour),
        withdrawal=lambda hour, of: warning({HOFU: None}, hour, info="取消"),
        is_shown=lambda town: town["verdict"]["level"] == 5,
        in_title="レベル5",
    ),
    "rain_bulletins": Sample(
        code="VPBS50",
        title="府県気象防災速報",
        grave=lambda hour: rain(hour, areas=dict([HOFU])),
        all_clear=lambda hour: rain(hour, "短時間大雪", info_type="訂正"),  # It has no 解除.
        withdrawal=lambda hour, of: rain(hour, info_type="取消"),
        is_shown=lambda town: "rainband" in town["verdict"].get("alerts", ()),
        in_title="線状降水帯発生",
    ),
    "sirens": Sample(
        code="VPZZ50",
        title="架空サイレン",
        grave=lambda hour: siren("吹鳴", hour),
        all_clear=lambda hour: siren("停止", hour),
        withdrawal=lambda hour, of: siren("取消", hour),
        is_shown=lambda town: bool(town["sirens"]),
    ),
}
