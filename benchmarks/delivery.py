"""Times a telegram's way to 500 recipients, to its deployed page, and through a mail server with three slots.

docs/performance.md has the figures.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tomlkit

from benchmarks.measuring import KAWARABAN, row
from tests.support.post import SECRET, Mailbox, Receiver, mail_server, receiving
from tests.support.relay import relaying
from tests.support.servers import until
from tests.support.telegrams import AREA, HOFU, at, telegram

RECIPIENTS, HANGING = 500, 10
CODES = ("30", "40", "51", "41", "31", "40", "51", "41")  # Each changes the level. The first only warms up.


def recipients_file(mailbox: Mailbox, receiver: Receiver) -> str:
    routes: list[dict[str, object]] = [{"webhook": f"{receiver.origin}/hang", "secret": SECRET}] * HANGING
    routes += [{"mail": f"duty{number}@example.jp"} for number in range(400)]
    routes += [{"webhook": f"{receiver.origin}/{number}", "secret": SECRET} for number in range(80)]
    routes += [{"apprise": f"{receiver.origin.replace('http', 'json')}/{number}"} for number in range(20)]
    entries = []
    for number, route in enumerate(routes):
        place = {"rivers": [AREA]} if number % 2 else {"municipalities": [HOFU[0]]}
        entries.append({"name": f"宛先{number}", **route, **place})
    return tomlkit.dumps({"smtp": mailbox.url, "sender": "bousai@example.jp", "recipients": entries})


class Watched:
    """A site under a real `watch`, deploying to a folder."""

    def __init__(self, folder: Path, recipients: str) -> None:
        self.site, self.target = folder / "site", folder / "www"
        (self.site / "content/bulletins").mkdir(parents=True)
        (self.site / "site.toml").write_text("", encoding="utf-8")
        if recipients:
            (self.site / "recipients.toml").write_text(recipients, "utf-8")
        options = ["--no-feed", "--site", self.site, "--deploy", self.target, "--now", at(12).isoformat()]
        self.process = subprocess.Popen([*KAWARABAN, "watch", *map(str, options)], stderr=subprocess.DEVNULL)

    def processor_seconds(self) -> float:
        user, system = (
            Path(f"/proc/{self.process.pid}/stat").read_text(encoding="utf-8").rpartition(")")[2].split()[11:13]
        )
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def seconds_to_page(self, code: str, serial: int) -> float:
        page, data = self.target / f"rivers/{AREA}.html", telegram(code, serial, serial, headline=f"見出し{serial}")
        until((self.target / "api/v1/status.json").exists, 120)
        (self.site / "arriving").write_bytes(data)
        started = time.perf_counter()
        (self.site / "arriving").rename(self.site / f"content/bulletins/{serial}.xml")
        while not (page.exists() and f"見出し{serial}" in page.read_text("utf-8")):
            time.sleep(0.003)
        return time.perf_counter() - started


def through_three_slots() -> bool:
    """As Microsoft 365 allows, at a second a message. No limit is stated, so the watcher has to find it."""
    with tempfile.TemporaryDirectory() as folder, relaying(slots=3, seconds=1) as relay:
        entries = [{"name": f"宛先{n}", "mail": f"duty{n}@example.jp", "rivers": [AREA]} for n in range(50)]
        settings = {"smtp": relay.url, "sender": "bousai@example.jp", "recipients": entries}
        watched = Watched(Path(folder), tomlkit.dumps(settings))
        try:
            seconds = watched.seconds_to_page("40", 1)
            page_at = time.perf_counter()
            until(lambda: len(relay.raw) >= len(entries), 300)
            seconds += time.perf_counter() - page_at
        finally:
            watched.process.kill()
            watched.process.wait()
    figure = f"{seconds:.1f} s, with {relay.turned_away} refusals"
    return row("Telegram to the last of 50 recipients, through three slots", figure, "25 s", seconds <= 25)


def main() -> bool:
    alone, beside, served, worked = [], [], [], []
    with tempfile.TemporaryDirectory() as folder, mail_server() as mailbox, receiving() as receiver:
        plain = Watched(Path(folder, "plain"), "")
        busy = Watched(Path(folder, "busy"), recipients_file(mailbox, receiver))
        try:
            for serial, code in enumerate(CODES, 1):
                alone.append(plain.seconds_to_page(code, serial))
                time.sleep(0.5)
                worked_before = busy.processor_seconds()
                beside.append(busy.seconds_to_page(code, serial))
                page_at = time.perf_counter()
                until(lambda: len(mailbox.raw) + len(receiver.posts) >= RECIPIENTS * serial, 120)  # noqa: B023
                served.append(beside[-1] + time.perf_counter() - page_at)
                worked.append(busy.processor_seconds() - worked_before)
                time.sleep(1.5)
        finally:
            for watched in (plain, busy):
                watched.process.kill()
                watched.process.wait()
    without, with_them = statistics.median(alone[1:]), statistics.median(beside[1:])
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    print(f"The watcher's processor time for a telegram and its messages: {statistics.median(worked):.1f} s\n")
    figure = f"{statistics.median(served):.1f} s, at worst {max(served):.1f} s"
    in_time = row(f"Telegram to the last of {RECIPIENTS} recipients", figure, "10 s", max(served) <= 10)
    figure = f"{with_them * 1000:.0f} ms, and {without * 1000:.0f} ms with no recipients"
    no_later = row("Telegram to its deployed page", figure, "within 20%", with_them <= without * 1.2)
    return through_three_slots() and in_time and no_later


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
