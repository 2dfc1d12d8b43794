"""Small tables in the shapes that JMA ships."""

import io
import json
import zipfile

TAMA, MEGURO = "830305000100", "130005000100"
SETAGAYA, OTA, KOMAE, NAKANO = "1311200", "1311100", "1321900", "1311400"
HEADING = "#(20260527時点)予報区域名,予報区域コード,市町村名1,市町村コード1,市町村名2,市町村コード2\r\n"
NATIONAL = f"{HEADING}多摩川,{TAMA},世田谷区,{SETAGAYA},大田区,{OTA},狛江市,{KOMAE}\r\n佐波川,870707000100,防府市,3520600,,\r\n"
PREFECTURAL = f"{HEADING}目黒川,{MEGURO},世田谷区,{SETAGAYA},,\r\n新川,010175000100,札幌市,0110000,,\r\n"


def table_zip(national=NATIONAL, prefectural=PREFECTURAL, encoding="utf-8-sig"):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("river-areainfo/国管理河川.csv", national.encode(encoding))
        archive.writestr("river-areainfo/都道府県管理河川.csv", prefectural.encode(encoding))
    return data.getvalue()


def lines(area=TAMA, points=((139.3, 35.7), (139.5, 35.65), (139.8, 35.5))):
    geometry = {"type": "MultiLineString", "coordinates": [points]}
    feature = {"type": "Feature", "properties": {"riverCode": area, "fcstAreaNameJP": "多摩川"}, "geometry": geometry}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()
