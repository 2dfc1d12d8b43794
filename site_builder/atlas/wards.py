"""The wards in each part of a split city, since a resident knows their ward and seldom JMA's line through the city."""

from site_builder.flood.places import Names

# JMA's table of areas (AreaInformationCity) lists the wards of the parts of 横浜市 and 相模原市.
# Of the other three cities it says which wards are divided, and which part can have a storm surge, and so has the
# wards on the coast. 天竜区 and 泉区 are the two inland wards that are left.
# Where JMA's parts are themselves wards (京都市, 神戸市, 広島市), their own names say enough.
_WARDS = {
    "0410001": ("宮城野区、若林区、青葉区と太白区の一部", "Miyagino, Wakabayashi, and parts of Aoba and Taihaku"),
    "0410002": ("泉区、青葉区と太白区の一部", "Izumi, and parts of Aoba and Taihaku"),
    "1410011": (
        "鶴見区、神奈川区、旭区、港北区、緑区、青葉区、都筑区、泉区、瀬谷区",
        "Tsurumi, Kanagawa, Asahi, Kohoku, Midori, Aoba, Tsuzuki, Izumi, Seya",
    ),
    "1410012": (
        "西区、中区、南区、港南区、保土ケ谷区、磯子区、金沢区、栄区、戸塚区",
        "Nishi, Naka, Minami, Konan, Hodogaya, Isogo, Kanazawa, Sakae, Totsuka",
    ),
    "1415011": ("緑区", "Midori"),
    "1415012": ("中央区、南区", "Chuo, Minami"),
    "2210001": ("駿河区、清水区、葵区の一部", "Suruga, Shimizu, and part of Aoi"),
    "2210002": ("葵区の一部", "part of Aoi"),
    "2213001": ("中央区、浜名区", "Chuo, Hamana"),
    "2213002": ("天竜区", "Tenryu"),
}


def wards_of(area: str) -> Names | None:
    """The wards of a warning area, as one list in each language. None unless the area is a group of wards."""
    if area not in _WARDS:
        return None
    japanese, english = _WARDS[area]
    return Names(japanese, english=english)
