"""The site.toml and the recipients.toml that `init` writes, with their comments in the user's language."""

from uuid import uuid4

from site_builder.messages import _, translate
from site_builder.setup.choosing import ChosenArea

_CONTACT = """\
# operator = "○○市 危機管理課"
# telephone = "0835-00-0000"
# website = "https://www.city.example.jp/"
# url = "https://flood.example.jp/"
"""
_MAIL_SERVER = """\
# smtp = "smtp+starttls://bousai:${SMTP_PASSWORD}@mail.example.jp"
# sender = "危機管理課 <bousai@example.jp>"
"""


def _comment(message: str, language: str) -> str:
    return f"# {translate(message, language)}\n"


def settings_text(place: ChosenArea | None, language: str, has_river_files: bool) -> str:
    identity = _("Tells this site's Atom feeds from every other site's. Keep it, and give a standby the same one.")
    contact = _("Who runs the site, where the public can ask, and the site's own address.")
    name = f'name = "{place.name}の洪水・大雨情報"\n' if place else '# name = "○○市 洪水予報"\n'
    parts = [
        _comment(_("Every setting is optional. Kawaraban's docs/settings.md lists them all."), language),
        _comment(identity, language) + f'id = "{uuid4()}"\n',
        _comment(contact, language) + name + _CONTACT,
    ]
    if place is None:
        anywhere = _("With none of these, the site publishes every area that it gets a telegram for.")
        examples = '# municipalities = ["防府市"]\n# prefectures = ["山口県"]\n# areas = ["佐波川"]\n'
        return "\n".join([*parts, _comment(anywhere, language) + examples])
    scopes = {0: "nationwide = true", 2: f'prefectures = ["{place.code}"]', 7: f'municipalities = ["{place.code}"]'}
    warnings = _("Heavy-rain, landslide and storm-surge warnings, as well as the designated rivers.")
    parts += [_comment(warnings, language) + "warnings = true\n", f"{scopes[len(place.code)]}  # {place.full_name}\n"]
    if has_river_files:
        table = _("rivers/ may not hold every river here, so no town is calm until JMA's table is imported.")
        parts.append(_comment(table, language) + "needs_river_table = true\n")
    orders = _("Only a municipality itself, or someone whom it has asked, may publish its evacuation orders.")
    return "\n".join([*parts, _comment(orders, language) + f'# speaks_for = ["{_example_town(place)}"]\n'])


def recipients_text(place: ChosenArea | None, language: str) -> str:
    purpose = _("Who is told of a warning. The desk can fill this in, or remove the # before the lines that you need.")
    server = _("The mail server. The password comes from the environment, or from what was typed at the desk.")
    entry = _("One entry for each recipient. Write towns and rivers by name; from_level is the lowest level to send.")
    example = (
        '# [[recipients]]\n# name = "当直"\n# mail = "tochoku@example.jp"\n'
        f'# municipalities = ["{_example_town(place)}"]\n# from_level = 3\n'
    )
    parts = (
        _comment(purpose, language),
        _comment(server, language) + _MAIL_SERVER,
        _comment(entry, language) + example,
    )
    return "\n".join(parts)


def _example_town(place: ChosenArea | None) -> str:
    return place.full_name if place and len(place.code) == 7 else "○○市"
