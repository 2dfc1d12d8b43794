"""What particular hosts demand: R2's pace, an office's own certificate authority, and Windows' open files."""

import json
import os
import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from botocore.config import Config
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from site_builder.publish import atomic, bucket, pacing
from site_builder.publish.headers import headers_of
from site_builder.publish.storage import DeployError
from site_builder.publish.target import open_target
from tests.publish.test_deploy import small_plotly  # noqa: F401
from tests.support.servers import serving
from tests.support.store import LimitedStore
from tests.support.telegrams import AREA, telegram


@pytest.fixture(autouse=True)
def no_retries_by_botocore(monkeypatch):
    monkeypatch.setattr(bucket, "_CONFIG", bucket._CONFIG.merge(Config(retries={"total_max_attempts": 1})))


@pytest.fixture
def store(monkeypatch):
    store = LimitedStore()
    with serving(store.handler()) as origin:
        monkeypatch.setenv("AWS_ENDPOINT_URL", origin)
        yield store


def test_deploys_in_quick_succession_learn_the_pace_and_keep_it(site, store):
    site.write("site.toml", "languages = []")
    site.add(telegram("20")).build()
    store.refuses_next_rewrite = True
    assert site.run("deploy", "s3://limited").status == 0
    store.refused.clear()
    site.add(telegram("51", 2, 1)).build(1.1)
    assert site.run("deploy", "s3://limited").status == 0  # With a client of its own, as another process has.
    assert json.loads(store.objects[f"api/v1/rivers/{AREA}.json"].data)["level"] == 5
    assert json.loads(store.objects[".kawaraban/lock.json"].data)["holder"] is None
    assert store.refused == []


def test_only_a_second_write_to_one_key_waits_and_only_on_a_store_that_needs_it(monkeypatch):
    pauses = []
    monkeypatch.setattr(pacing.time, "sleep", pauses.append)
    free, limited = pacing.Pacer(limited=False), pacing.Pacer(limited=True)
    for pacer, key in ((free, "lock"), (free, "lock"), (limited, "lock"), (limited, "warning")):
        pacer.write(key, str)
    assert pauses == []
    limited.write("lock", str)
    assert len(pauses) == 1


def test_a_store_that_never_relents_is_given_up_in_words(store, monkeypatch):
    monkeypatch.setattr(pacing, "INTERVAL", 0.001)
    monkeypatch.setattr(store, "put", lambda *_: (429, "TooManyRequests"))
    with pytest.raises(DeployError, match=r"cannot write a\.html: too many requests"):
        open_target("s3://limited").put("a.html", b"", headers_of("a.html"), None)


def authority(path):
    """A self-signed certificate for loopback, with its key."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string(f"CN={path.stem}")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(days=1), now + timedelta(days=1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(certificate.public_bytes(pem) + secret)
    return str(path)


def test_a_bucket_trusts_the_system_unless_told_otherwise(tmp_path, monkeypatch):
    office, other = authority(tmp_path / "office.pem"), authority(tmp_path / "other.pem")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(office)
    monkeypatch.delenv("REQUESTS_CA_BUNDLE", raising=False)
    with serving(LimitedStore().handler(), context) as origin:
        monkeypatch.setenv("AWS_ENDPOINT_URL", origin)
        with pytest.raises(DeployError, match="CERTIFICATE_VERIFY_FAILED"):
            open_target("s3://office").tags()
        monkeypatch.setenv("SSL_CERT_FILE", office)  # Where OpenSSL looks for the system's authorities.
        assert open_target("s3://office").tags() == {}
        monkeypatch.setenv("AWS_CA_BUNDLE", other)
        with pytest.raises(DeployError, match="CERTIFICATE_VERIFY_FAILED"):
            open_target("s3://office").tags()


@pytest.mark.parametrize(("refusals", "kept"), [(3, b"new"), (99, b"old")])
def test_a_rename_is_tried_again_while_windows_has_the_file_open(tmp_path, monkeypatch, refusals, kept):
    page, replace, tries = tmp_path / "index.html", os.replace, []
    page.write_bytes(b"old")

    def refusing(*paths):
        tries.append(paths)
        if len(tries) <= refusals:
            raise PermissionError(13, "Access is denied")
        replace(*paths)

    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(atomic.time, "sleep", lambda _: None)
    if kept == b"new":
        atomic.write_atomically(page, b"new")
    else:
        with pytest.raises(PermissionError, match=r"index\.html"):
            atomic.write_atomically(page, b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [kept]
