"""A site that follows the loopback feed, one round at a time."""

from tests.support.sites import run
from tests.support.telegrams import at


def watch(site, feed, hour, *options):
    feed.updated = at(hour)
    return site.run("watch", "--once", "--feed", feed.url, "--now", at(hour).isoformat(), *options)


def health(address, hour):
    return run("health", address, "--now", at(hour).isoformat())


def dead_link(feed, hour, text="【架空川氾濫発生情報】架空川では、氾濫が発生", **options):
    name = feed.publish(b"", sent=at(hour), text=text, **options)
    del feed.files[name]
    feed.files[f"{name} is taken"] = b""
    return name


def move_on(feed):
    """Every entry is dropped from both feeds."""
    feed.short.clear()
    feed.long.clear()
