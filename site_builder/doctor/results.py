"""What a check found, as data for the terminal or the desk."""

import re
from dataclasses import dataclass
from enum import StrEnum

from site_builder.messages import Message, _

_LOGIN_IN_URL = re.compile(r"(?<=://)[^/\s]*@")
_QUERY_IN_URL = re.compile(r"(://[^\s?]*)\?[^\s\"]*")


class CheckStatus(StrEnum):
    OK = "ok"
    NOTE = "note"  # Not set up, not tried, or working with a caveat.
    FAILED = "failed"


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """The outcome of one check. Its texts are messages, to be translated where they are shown. None holds a secret."""

    key: str  # For code to branch on, such as "clock" or "target.delete". docs/doctor.md lists them.
    title: str
    status: CheckStatus
    detail: str  # What was seen: for a fault, its cause.
    remedy: str = ""


@dataclass(frozen=True)
class Check:
    """One thing to try, and the three ways in which that can end."""

    key: str
    title: str

    def passed(self, detail: str) -> CheckResult:
        return self._result(CheckStatus.OK, detail, "")

    def noted(self, detail: str, remedy: str = "") -> CheckResult:
        return self._result(CheckStatus.NOTE, detail, remedy)

    def failed(self, cause: str, remedy: str) -> CheckResult:
        return self._result(CheckStatus.FAILED, cause, remedy)

    def not_tried(self) -> CheckResult:
        return self.noted(_("not tried, because of a fault above"))

    def _result(self, status: CheckStatus, detail: str, remedy: str) -> CheckResult:
        return CheckResult(key=self.key, title=self.title, status=status, detail=_without_keys(detail), remedy=remedy)


def _without_keys(text: str) -> str:
    """A library's error may quote a URL, whose login or query is a secret."""
    if isinstance(text, Message):
        values = {name: _without_keys(each) if isinstance(each, str) else each for name, each in text.values.items()}
        return Message(text.template, **values)
    return _QUERY_IN_URL.sub(r"\1?…", _LOGIN_IN_URL.sub("", text))
