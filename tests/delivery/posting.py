"""A site with recipients, and its watcher run once or left running."""

import json
import threading
from contextlib import contextmanager

import tomlkit

from site_builder.delivery.receipts import receipts
from site_builder.watch.watcher import Watcher
from tests.support.sites import Site
from tests.support.telegrams import AREA, HOFU, at

SETTINGS = 'languages = []\nurl = "https://flood.example.jp/"\n'
TOWN = {"name": "防府市水防本部", "mail": "suibou@example.jp", "municipalities": [HOFU[0]], "from_level": 3}
RIVER = {"name": "河川課", "mail": "kasen@example.jp", "rivers": [AREA], "from_level": 3}


def tags(subjects):
    return [subject.rpartition("】")[0] + "】" for subject in subjects]


class Office(Site):
    def __init__(self, folder, mailbox, target=None):
        super().__init__(folder, SETTINGS)
        self.mailbox, self.target = mailbox, target

    def tell(self, *recipients, smtp=None, **settings):
        top = {"smtp": smtp or self.mailbox.url, "sender": "防災課 <bousai@example.jp>", **settings}
        self.write("recipients.toml", tomlkit.dumps(top | {"recipients": list(recipients)}))
        return self

    def once(self, *telegrams, now=12, feed=None):
        """Returns the subjects of the mail that it sent."""
        before = len(self.mailbox.raw)
        self.add(*telegrams)
        time = at(now) if isinstance(now, int | float) else now
        self.went_well = Watcher(self.folder, feed, self.target, now=time).run(once=True)
        return self.mailbox.subjects()[before:]

    @contextmanager
    def watching(self, interval=0.3, now=at(12)):  # noqa: B008 - immutable
        watcher = Watcher(self.folder, None, self.target, interval, now)
        thread = threading.Thread(target=watcher.run)
        thread.start()
        try:
            yield watcher
        finally:
            watcher.stop()
            thread.join()

    def receipts(self):
        return json.loads(self.run("deliveries", "--json").out)

    def outcomes(self):
        return [receipt.outcome for receipt in receipts(self.folder)]

    def health(self, now=12):
        return self.run("health", self.output, "--now", at(now).isoformat(), "--max-age", 600)
