"""Made-up level 5 bulletins, in the set phrases of real ones."""

from tests.support.telegrams import HOFU, Station, telegram

FEARED = "【警戒レベル５相当】上橋基準観測所受け持ち区間　災害が発生しているおそれがあります。"


def noted(bulletin, notice):
    return bulletin.replace(b"<Warning>", f"<Notice>{notice}</Notice><Warning>".encode(), 1)


def flooded(places, serial=1, hour=0, **options):
    """`places` maps each flooded place to its cause and its districts in 防府市. With none, flooding is only feared."""
    sentences, lists = "", ""
    for place, (cause, districts) in places.items():
        sentences += f"架空川では、{place}付近"
        sentences += f"において{cause}による氾濫の発生を確認しました。" if cause else "より氾濫しています。"
        origin = f"<Property><Text>{place.partition('（')[0]}地点からの氾濫による浸水が想定される地区</Text></Property>"
        area = f"<Name>山口県防府市</Name><City>防府市</City><CityCode>{HOFU[0]}</CityCode>"
        lists += f"<Item><Kind><Code>2</Code>{origin}</Kind>"
        lists += f"<Areas><Area>{area}<SubCityList>{districts}</SubCityList></Area></Areas></Item>"
    text = f"【警戒レベル５相当】災害が発生しています。{sentences}" if places else FEARED
    bulletin = telegram("51", serial, hour, stations=[Station(text=text)], **options)
    return bulletin.replace(b"</Warning>", f"{lists}</Warning>".encode())
