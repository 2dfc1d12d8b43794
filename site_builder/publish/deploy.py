"""Brings a target into line with a release: only what changed, in a safe order, and never an older state."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from enum import Enum, auto
from hashlib import sha256
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from site_builder.publish.folder import is_leftover
from site_builder.publish.headers import Headers, headers_of
from site_builder.publish.lease import LEASE_SECONDS, LOCK_KEY, Lease, record_in
from site_builder.publish.manifest import MANIFEST_HEADERS, MANIFEST_KEY, Manifest
from site_builder.publish.output import Output, Signature
from site_builder.publish.storage import Conflict, DeployError, Stored, Target

_WORKERS = 16


@dataclass(frozen=True)
class Release:
    root: Path
    waves: Mapping[str, int]  # Each file's turn. A wave starts when the one before has been stored.
    beats: Sequence[str]  # Written last, one by one, on every deploy. The last is JSON, with `drill`.
    drill: bool
    is_record: Callable[[str], bool]  # Whether a key is one of the records that the site is made from.
    supersedes: Callable[[str], bool]  # Whether a record that the release lacks could change what it shows.
    as_of: str  # Orders releases of the same records.


class Behind(DeployError):
    """The target holds a later state than the release."""

    def __init__(self, message: str, records: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.records = records  # What the target has and the release lacks.


class Caution(Enum):
    FORCE = auto()
    # Refuses to undo another publisher's later state. Its own it may take back: the operator removed a file.
    USUAL = auto()
    # Also refuses to undo its own, or to drop any record of another's. For a caller that can fetch what it lacks.
    UNATTENDED = auto()


class Outcome(NamedTuple):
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
    _digests: dict[str, tuple[Signature | None, str]] = field(default_factory=dict)
    _stored: Stored | None = None
    _beat_tags: dict[str, str | None] = field(default_factory=dict)

    def plan(self, release: Release, caution: Caution = Caution.USUAL) -> Outcome:
        """What a deploy would do, writing nothing."""
        manifest = self._manifest(release)
        self._refuse(release, manifest, record_in(self.target.get(LOCK_KEY)).get("note") or {}, caution)
        uploads, deletions = self._differences(release, self._verified(manifest))
        return Outcome([*uploads, *release.beats], deletions)

    def deploy(self, release: Release, caution: Caution = Caution.USUAL, verify: bool = True) -> Outcome:
        """`verify` lists the target, to find objects that were changed or removed by other hands."""
        if release.drill:  # Before even the lock is written.
            self._refuse(release, self._manifest(release), {}, Caution.FORCE)
        lease = Lease(self.target, self.owner, self.lease_seconds, self.stopping)
        lease.acquire()
        try:
            manifest = self._manifest(release)
            self._refuse(release, manifest, lease.note, caution)
            lease.note = {"owner": self.owner, "as_of": release.as_of}
            return self._deploy(release, self._verified(manifest) if verify else manifest, lease)
        finally:
            lease.release()

    def _manifest(self, release: Release) -> Manifest:
        if self._stored is None or self.target.tag(MANIFEST_KEY) != self._stored.tag:
            self._stored = self.target.get(MANIFEST_KEY)
        if manifest := self._stored and Manifest.decode(self._stored.data):
            return manifest
        # A site that was copied there by other means still says what it is.
        beat = record_in(self.target.get(release.beats[-1]))
        return Manifest(drill=bool(beat.get("drill")) if beat else release.drill)

    def _refuse(self, release: Release, manifest: Manifest, note: Mapping[str, str], caution: Caution) -> None:
        if release.drill and not manifest.drill:
            raise DeployError("this is an exercise site (訓練), and the target holds a real one. Nothing was written.")
        if caution is Caution.FORCE or manifest.drill != release.drill:
            return
        surplus = filter(release.is_record, manifest.objects.keys() - release.waves.keys())
        # A publisher that died may have claimed a record and never stored it.
        lacking = sorted(key for key in surplus if manifest.objects[key][0] or self.target.tag(key))
        later, foreign = any(map(release.supersedes, lacking)), manifest.owner != self.owner
        if (later and foreign) or (caution is Caution.UNATTENDED and lacking and (later or foreign)):
            message = (
                f"the target holds later bulletins than this build, such as {lacking[-1]}. --force overwrites them."
            )
            raise Behind(message, lacking)
        ahead = any(map(release.is_record, release.waves.keys() - manifest.objects.keys()))
        if not ahead and note.get("owner", self.owner) != self.owner and note.get("as_of", "") > release.as_of:
            raise Behind("another publisher has deployed a later build. Build again, or use --force.")

    def _verified(self, manifest: Manifest) -> Manifest:
        tags = self.target.tags()
        for key, (digest, tag) in manifest.objects.items():
            if digest and tags.get(key) != tag:
                manifest.objects[key] = "", ""
        manifest.objects |= {key: ("", "") for key in tags if is_leftover(key)}
        return manifest

    def _differences(self, release: Release, manifest: Manifest) -> tuple[list[str], list[str]]:
        output = Output(release.root)
        digests = {}
        for key in release.waves:
            signature, known = output.signature_of(key), self._digests.get(key)
            digests[key] = known if known and known[0] == signature else (signature, _read(release, key)[2])
        self._digests = digests
        uploads = [key for key, (_, digest) in digests.items() if manifest.objects.get(key, ("",))[0] != digest]
        deletions = sorted(manifest.objects.keys() - release.waves.keys() - {*release.beats})
        return sorted(uploads, key=lambda key: (release.waves[key], key)), deletions

    def _deploy(self, release: Release, manifest: Manifest, lease: Lease) -> Outcome:
        uploads, deletions = self._differences(release, manifest)
        tags = {key: manifest.objects.get(key, ("", ""))[1] or None for key in uploads}
        # Claimed before they are written, so that a deploy that dies leaves no object unaccounted for.
        manifest.objects |= dict.fromkeys((*uploads, *deletions, *release.beats), ("", ""))
        changed = uploads or deletions or manifest.drill != release.drill
        if changed:
            manifest.drill, manifest.owner = release.drill, self.owner
            self._save(manifest, lease)

        def upload(key: str) -> None:
            data, headers, digest = _read(release, key)
            manifest.objects[key] = digest, self._put(key, data, headers, tags[key], lease)

        try:
            self._in_waves(release, uploads, upload)
            for key in release.beats:
                data, expected = (release.root / key).read_bytes(), self._beat_tags.get(key)
                self._beat_tags[key] = self._put(key, data, headers_of(key, beat=True), expected, lease)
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
                f"the site is up to date, but {len(failed)} old objects could not be deleted: {failed[0]}…"
            )
        return Outcome([*uploads, *release.beats], deletions)

    def _in_waves(self, release: Release, keys: list[str], upload: Callable[[str], None]) -> None:
        """A failed object does not hold back the others, unless so many fail that the target must be down."""
        errors: list[DeployError | OSError] = []

        def attempt(key: str) -> None:
            try:
                if len(errors) < _WORKERS:
                    upload(key)
            except (DeployError, OSError) as error:
                errors.append(error)

        done = 0
        with ThreadPoolExecutor(_WORKERS) as pool:
            for _, wave in groupby(keys, key=release.waves.__getitem__):
                for _ in pool.map(attempt, list(wave)):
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


def _read(release: Release, key: str) -> tuple[bytes, Headers, str]:
    data = (release.root / key).read_bytes()
    headers = headers_of(key, utf8=key.endswith(".xml") and _is_utf8(data))
    # With the headers, which a store's own tag ignores.
    return data, headers, sha256(repr(headers).encode() + data).hexdigest()[:16]


def _is_utf8(data: bytes) -> bool:
    return b"\0" not in data and data.decode(errors="ignore").encode() == data
