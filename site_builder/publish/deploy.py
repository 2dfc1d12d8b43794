"""Brings a target into line with a release: only what changed, in a safe order, and never an older state."""

import time
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from site_builder.messages import _
from site_builder.publish.folder import Folder, is_leftover
from site_builder.publish.headers import Headers, headers_of
from site_builder.publish.lease import LEASE_SECONDS, LOCK_KEY, Lease, record_in
from site_builder.publish.manifest import MANIFEST_HEADERS, MANIFEST_KEY, Manifest
from site_builder.publish.output import Output, Signature
from site_builder.publish.review import WORKERS, Caution, PlannedDeploy, Ruling
from site_builder.publish.storage import Conflict, DeployError, Stored, Target

_IN_DOUBT = ("", "")  # A manifest's entry for an object that may or may not be there.
_LONG_WAVE = 100  # Objects. What has gone out is announced before a wave of this size.
RETIRED_FOR = 600  # Seconds. Far longer than a cache holds a page, or an open one takes to be replaced.


@dataclass(frozen=True)
class Release:
    root: Path
    waves: Mapping[str, int]  # Each file's turn. A wave starts when the one before has been stored.
    beats: Sequence[str]  # Written last, one by one, on every deploy. The last is JSON, with `drill`.
    drill: bool
    is_record: Callable[[str], bool]  # Whether a key is one of the records that the site is made from.
    supersedes: Callable[[str], bool]  # Whether a record that the release lacks could change what it shows.
    as_of: str  # Orders releases of the same records.
    review: Callable[[PlannedDeploy], Ruling] = lambda _: (
        Ruling()
    )  # Not asked when an exercise gives way to a real site.
    # Beats for a deploy under way, given the keys still to be stored. Not asked while anything is held back.
    interim: Callable[[Target, Collection[str]], Mapping[str, bytes]] = lambda *_: {}
    # Whether the release has another version of a record, which only the record's own publisher may be trusted with.
    has_edited: Callable[[str], bool] = lambda _: False
    # Only the first files of a build. Nothing is deleted, and every beat comes from `interim`.
    is_partial: bool = False


class Behind(DeployError):
    """The target holds a later state than the release."""

    def __init__(self, message: str, records: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.records = records  # What the target has and the release lacks.


class HeldBack(DeployError):
    """The release is deployed, but for what its review held back."""


class _Steps(NamedTuple):
    uploads: list[str]
    deletions: list[str]
    ruling: Ruling
    retired: dict[str, float]


class DeployOutcome(NamedTuple):
    uploaded: list[str]
    deleted: list[str]


@dataclass
class Publisher:
    """Kept between deploys, it remembers what it has hashed and read."""

    target: Target
    owner: str
    stopping: Callable[[], bool] = lambda: False
    progress: Callable[[str, int, int], None] = lambda *_: None
    lease_seconds: float = LEASE_SECONDS
    # Whether a dropped key stays a while, for pages that still name it. Only for a publisher that will be back.
    lingers: Callable[[str], bool] = lambda _: False
    clock: Callable[[], float] = time.monotonic
    _retired: dict[str, float] = field(default_factory=dict)  # Each of those, with when it was dropped.
    _digests: dict[str, tuple[Signature | None, str]] = field(default_factory=dict)
    _stored: Stored | None = None
    _beat_tags: dict[str, str | None] = field(default_factory=dict)

    def plan(self, release: Release, caution: Caution = Caution.USUAL) -> DeployOutcome:
        """What a deploy would do, writing nothing."""
        manifest = self._manifest(release)
        note = record_in(self.target.get(LOCK_KEY)).get("note") or {}
        steps = self._steps(release, manifest, note, caution, verify=True)
        return DeployOutcome([*steps.uploads, *release.beats], steps.deletions)

    def deploy(self, release: Release, caution: Caution = Caution.USUAL, verify: bool = True) -> DeployOutcome:
        """`verify` lists the target, to find objects that were changed or removed by other hands."""
        if release.drill:  # Before even the lock is written.
            _refuse_an_exercise(release, self._manifest(release))
        lease = Lease(self.target, self.owner, self.lease_seconds, self.stopping)
        lease.acquire()
        try:
            manifest = self._manifest(release)
            if release.is_partial:
                steps = self._partial_steps(release, manifest, lease.note, caution)
            else:
                steps = self._steps(release, manifest, lease.note, caution, verify)
                as_of = release.as_of if steps.ruling.as_of is None else steps.ruling.as_of
                lease.note = {"owner": self.owner, "as_of": as_of}
            outcome = self._deploy(release, manifest, steps, lease)
        finally:
            lease.release()
        if steps.ruling.held:
            raise HeldBack(steps.ruling.reason)
        return outcome

    def _manifest(self, release: Release) -> Manifest:
        if self._stored is None or self.target.tag(MANIFEST_KEY) != self._stored.tag:
            self._stored = self.target.get(MANIFEST_KEY)
        if manifest := self._stored and Manifest.decode(self._stored.data):
            return manifest
        # A site that was copied there by other means still says what it is.
        beat = record_in(self.target.get(release.beats[-1]))
        return Manifest(drill=bool(beat.get("drill")) if beat else release.drill)

    def _steps(
        self, release: Release, manifest: Manifest, note: Mapping[str, str], caution: Caution, verify: bool
    ) -> _Steps:
        """Raises if the release is refused."""
        _refuse_an_exercise(release, manifest)
        same_site = manifest.drill == release.drill
        # With no sound manifest, only a listing tells what is published.
        listing = None if manifest.objects else self.target.tags()
        stored = {*(manifest.objects if listing is None else listing)} - {*release.beats}
        dropped = stored - release.waves.keys()
        if same_site and caution in (Caution.USUAL, Caution.UNATTENDED):
            self._refuse_to_drop_records(release, manifest, dropped, caution)
        if same_site and caution is not Caution.FORCE:
            self._refuse_an_earlier_build(release, stored, note)
        if verify:
            _verify(manifest, self.target.tags() if listing is None else listing)
        uploads, deletions = self._differences(release, manifest)
        change = PlannedDeploy(self.target, caution, dropped | stored.intersection(uploads))
        ruling = release.review(change) if same_site else Ruling()
        if ruling.held:
            held = set(ruling.held)
            return _Steps([key for key in uploads if key not in held], [], ruling, {})
        retired = self._staying(manifest, deletions, is_quiet=not uploads) if same_site else {}
        return _Steps(uploads, [key for key in deletions if key not in retired], ruling, retired)

    def _partial_steps(self, release: Release, manifest: Manifest, note: Mapping[str, str], caution: Caution) -> _Steps:
        """Raises unless the deploy of the whole build can still judge the target as it would have without these."""
        if manifest.drill != release.drill:
            raise DeployError(_("the target holds an exercise site (訓練)."))
        # A manifest of these files alone would hide the others from the next review.
        if not manifest.objects and any(not key.startswith(".") for key in self.target.tags()):
            raise DeployError(_("the target has files that no manifest lists."))
        if self._has_later_build(release, note):
            raise Behind(_("another publisher's build is later, and is left in place"))
        uploads, _others = self._differences(release, manifest)
        ruling = release.review(PlannedDeploy(self.target, caution, manifest.objects.keys()))
        return _Steps(uploads, [], ruling, self._retired)

    def _staying(self, manifest: Manifest, dropped: list[str], is_quiet: bool) -> dict[str, float]:
        """The dropped keys that stay for now.

        A quiet minute leaves even the overdue, since deleting would cost it writes.
        """
        now, retired = self.clock(), {}
        for key in filter(self.lingers, dropped):
            since = self._retired.get(key, now)
            if manifest.objects[key] != _IN_DOUBT and (is_quiet or now - since < RETIRED_FOR):
                retired[key] = since
        return retired

    def _refuse_to_drop_records(
        self, release: Release, manifest: Manifest, dropped: set[str], caution: Caution
    ) -> None:
        def is_stored(key: str) -> bool:
            """A publisher that died may have claimed a record and never stored it."""
            return manifest.objects.get(key) != _IN_DOUBT or self.target.tag(key) is not None

        lacking = sorted(filter(is_stored, filter(release.is_record, dropped)))
        foreign = manifest.owner != self.owner
        if not foreign:
            lacking = [key for key in lacking if not release.has_edited(key)]
        later = any(map(release.supersedes, lacking))
        could_fetch = caution is Caution.UNATTENDED and lacking
        if (later and foreign) or (could_fetch and (later or foreign)):
            message = _(
                "the target holds later bulletins than this build, such as {key}. --force overwrites them.",
                key=lacking[-1],
            )
            raise Behind(message, lacking)

    def _refuse_an_earlier_build(self, release: Release, stored: set[str], note: Mapping[str, str]) -> None:
        ahead = any(map(release.is_record, release.waves.keys() - stored))
        if not ahead and self._has_later_build(release, note):
            raise Behind(_("another publisher has deployed a later build. Build again, or use --force."))

    def _has_later_build(self, release: Release, note: Mapping[str, str]) -> bool:
        return note.get("owner", self.owner) != self.owner and note.get("as_of", "") > release.as_of

    def _differences(self, release: Release, manifest: Manifest) -> tuple[list[str], list[str]]:
        output = Output(release.root)
        digests = {}
        for key in release.waves:
            signature, known = output.signature_of(key), self._digests.get(key)
            digests[key] = known if known and known[0] == signature else (signature, _read(release, key)[2])
        self._digests = digests
        uploads = [key for key, (_, digest) in digests.items() if manifest.objects.get(key, _IN_DOUBT)[0] != digest]
        deletions = sorted(manifest.objects.keys() - release.waves.keys() - {*release.beats})
        return sorted(uploads, key=lambda key: (release.waves[key], key)), deletions

    def _deploy(self, release: Release, manifest: Manifest, steps: _Steps, lease: Lease) -> DeployOutcome:
        uploads, deletions, ruling, retired = steps
        tags = {key: manifest.objects.get(key, _IN_DOUBT)[1] or None for key in uploads}
        # Claimed before they are written, so that a deploy that dies leaves no object unaccounted for.
        manifest.objects |= dict.fromkeys((*uploads, *deletions, *release.beats), _IN_DOUBT)
        # A manifest made afresh must list what is held, or the next review would not be shown it.
        for key in ruling.held:
            manifest.objects.setdefault(key, _IN_DOUBT)
        changed = uploads or deletions or manifest.drill != release.drill
        if changed:
            # With records of two publishers in the target, each must go on treating them as another's.
            is_mixed = release.is_partial and manifest.owner != self.owner
            manifest.drill, manifest.owner = release.drill, "" if is_mixed else self.owner
            self._save(manifest, lease)

        def upload(key: str) -> None:
            data, headers, digest = _read(release, key)
            # A partial deploy can outlast its build's lock, and what another build writes has not been reviewed.
            if release.is_partial and digest != self._digests[key][1]:
                raise DeployError(_("another build has changed {key}.", key=key))
            manifest.objects[key] = digest, self._put(key, data, headers, tags[key], lease)

        def announce(pending: Collection[str]) -> None:
            if not ruling.held:
                for key, data in release.interim(self.target, pending).items():
                    self._put_beat(key, data, lease)

        try:
            self._in_waves(release, uploads, upload, announce)
            beats = release.interim(self.target, ()) if release.is_partial else ruling.beats
            for key in release.beats:
                self._put_beat(key, beats.get(key) or (release.root / key).read_bytes(), lease)
            self._retired = retired  # Only now that no published page names them.
            if deletions:
                lease.hold(verify=True)
            failed = self.target.delete(deletions) if deletions else []
            for key in {*deletions} - {*failed}:
                del manifest.objects[key]
        finally:
            if changed and not self.stopping():
                self._save(manifest, lease)
        if failed:
            raise DeployError(
                _(
                    "the site is up to date, but {count} old objects could not be deleted: {key}…",
                    count=len(failed),
                    key=failed[0],
                )
            )
        return DeployOutcome([*uploads, *release.beats], deletions)

    def _put_beat(self, key: str, data: bytes, lease: Lease) -> None:
        # Asked for, since a write that is refused would cost the key its turn on a paced store.
        expected = self._beat_tags.get(key) or self.target.tag(key)
        self._beat_tags[key] = self._put(key, data, headers_of(key, beat=True), expected, lease)

    def _in_waves(
        self,
        release: Release,
        keys: list[str],
        upload: Callable[[str], None],
        announce: Callable[[Collection[str]], None],
    ) -> None:
        """A failed object does not hold back the others, unless so many fail that the target must be down."""
        errors: list[DeployError | OSError] = []

        def attempt(key: str) -> None:
            try:
                if len(errors) < WORKERS:
                    upload(key)
            except (DeployError, OSError) as error:
                errors.append(error)

        done = 0
        # A folder takes one write at a time, and threads that queue for it only slow it.
        with ThreadPoolExecutor(1 if isinstance(self.target, Folder) else WORKERS) as pool:
            for _turn, grouped in groupby(keys, key=release.waves.__getitem__):
                wave = list(grouped)
                if done and len(wave) >= _LONG_WAVE and not errors:
                    with suppress(DeployError, OSError):  # The pages matter more, and the last beats follow.
                        announce(keys[done:])
                for _stored in pool.map(attempt, wave):
                    done += 1
                    self.progress("objects", done, len(keys))
        if errors:
            raise errors[0]

    def _put(self, key: str, data: bytes, headers: Headers, expected: str | None, lease: Lease) -> str:
        """Conditional, so that a write that stalled past the lease cannot land on a successor's."""
        lease.hold()
        try:
            return self.target.put(key, data, headers, expected)
        except Conflict:
            actual = self.target.tag(key)
            lease.hold(verify=True)
            return self.target.put(key, data, headers, actual)

    def _save(self, manifest: Manifest, lease: Lease) -> None:
        data = manifest.encode()
        self._stored = Stored(
            data, self._put(MANIFEST_KEY, data, MANIFEST_HEADERS, self._stored and self._stored.tag, lease)
        )


def _refuse_an_exercise(release: Release, manifest: Manifest) -> None:
    if release.drill and not manifest.drill:
        raise DeployError(_("this is an exercise site (訓練), and the target holds a real one. Nothing was written."))


def _verify(manifest: Manifest, tags: Mapping[str, str]) -> None:
    for key, (digest, tag) in manifest.objects.items():
        if digest and tags.get(key) != tag:
            manifest.objects[key] = _IN_DOUBT
    manifest.objects |= dict.fromkeys(filter(is_leftover, tags), _IN_DOUBT)


def _read(release: Release, key: str) -> tuple[bytes, Headers, str]:
    data = (release.root / key).read_bytes()
    headers = headers_of(key, utf8=key.endswith(".xml") and _is_utf8(data))
    # With the headers, which a store's own tag ignores.
    return data, headers, sha256(repr(headers).encode() + data).hexdigest()[:16]


def _is_utf8(data: bytes) -> bool:
    return b"\0" not in data and data.decode(errors="ignore").encode() == data
