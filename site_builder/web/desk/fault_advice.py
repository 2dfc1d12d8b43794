"""What an editor can do about each fault, by the kind of file that it is in."""

from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import NamedTuple

from site_builder.drafting.river_office import DRAFTS_FOLDER
from site_builder.findings import Finding, FindingKind
from site_builder.pipeline.engine.inventory import InputKind, kind_of
from site_builder.sources.config.settings import SETTINGS_FILE
from site_builder.sources.telegram.records import MISSING_FOLDER
from site_builder.web.desk.broken_file import mendable
from site_builder.web.desk.notices.file import family_of, original_names
from site_builder.web.desk.screen import Desk, address

_ASK = "この画面では直せません。この表示を、そのまま管理者に伝えてください。"
_ADVICE = {
    InputKind.TELEGRAM: "電文は書き換えず、管理者に連絡してください。最新の発表は、気象庁のページで確かめてください。",
    InputKind.GAUGE: "この観測値のファイルをExcelなどで直し、同じ場所に保存し直してください。",
    InputKind.PICTURE: "この画像を、JPEGかPNGで保存し直してください。",
    InputKind.STRAY: "",  # Its finding says how to rename it.
}


class Fault(NamedTuple):
    finding: Finding
    links: dict[str, str]  # The screens that mend it, by their words.
    advice: str = ""


def with_remedies(desk: Desk, findings: Iterable[Finding]) -> list[Fault]:
    files = set(mendable(desk))
    originals: dict[str, str] = {}
    for name in original_names(desk):
        originals |= dict.fromkeys(family_of(name), name)
    return [_remedy(finding, finding.path in files, originals) for finding in findings]


def _remedy(finding: Finding, is_mendable: bool, originals: dict[str, str]) -> Fault:
    name = finding.path
    kind = kind_of(name)
    if name == MISSING_FOLDER:
        return Fault(
            finding, {"終了を記録する": address("closing")}, "先に、気象庁のページで最新の発表を確かめてください。"
        )
    if not is_mendable:
        return Fault(finding, {}, _ADVICE.get(kind, _ASK) if kind else _ASK)
    if name in originals:
        return Fault(finding, {"開いて直す": address("document", file=originals[name])})
    if finding.kind is FindingKind.THRESHOLD:
        return Fault(finding, {"基準水位を直す": address("thresholds", file=name)})
    if finding.note:
        return Fault(finding, {}, _ASK)
    links = {"ファイルを直す": address("mend", file=name)}
    if name == SETTINGS_FILE:
        links["名前とロゴの設定"] = address("settings")
    elif name.startswith(DRAFTS_FOLDER):
        links = {"下書きを開く": address("draft", name=PurePosixPath(name).name)}
    elif kind is InputKind.RIVER:
        links["基準水位を直す"] = address("thresholds", file=name)
    return Fault(finding, links)
