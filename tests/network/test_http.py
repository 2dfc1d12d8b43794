"""Certificates and proxies, against servers on loopback."""

import ssl
from contextlib import closing
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from site_builder.feed.poller import Poller
from tests.support.servers import Feed, serving
from tests.support.telegrams import at


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR", "HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.lower(), raising=False)


@pytest.fixture
def certificate(tmp_path):
    """An office's own, with its key."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=office")
    now, day = datetime.now(UTC), timedelta(days=1)
    unsigned = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    unsigned = unsigned.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
    pem = serialization.Encoding.PEM
    path = tmp_path / "office.pem"
    path.write_bytes(
        unsigned.sign(key, hashes.SHA256()).public_bytes(pem)
        + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    return path


@pytest.fixture
def secure_feed(certificate):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate)
    feed = Feed()
    with serving(feed.handler(), tls) as feed.origin:
        yield feed


def poll(site, url):
    with closing(Poller(site.folder, url)) as poller:
        return poller.poll(at(0))


def test_an_unknown_authority_is_refused_with_the_remedy(site, secure_feed):
    status = poll(site, secure_feed.url)
    assert (status.checked_at, secure_feed.requests) == (None, [])
    assert status.problems[0].startswith("the feed has a certificate that is not trusted")
    assert "SSL_CERT_FILE" in status.problems[0]


def test_an_authority_in_ssl_cert_file_is_trusted(site, secure_feed, certificate, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert poll(site, secure_feed.url).checked_at == at(0)


@pytest.mark.skipif(ssl.get_default_verify_paths().cafile is None, reason="the system's store is not OpenSSL's")
def test_an_authority_in_the_systems_store_is_trusted(site, secure_feed, certificate, monkeypatch):
    # A test cannot add to the real store, so the call that loads the store loads this file instead.
    monkeypatch.setattr(ssl.SSLContext, "set_default_verify_paths", lambda tls: tls.load_verify_locations(certificate))
    assert poll(site, secure_feed.url).checked_at == at(0)


def test_a_mistyped_ssl_cert_file_is_named(site, feed, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(site.folder / "ofice.pem"))
    result = site.run("watch", "--once", "--feed", feed.url)
    assert (result.status, "ofice.pem: is named by SSL_CERT_FILE" in result.err) == (1, True)


def test_the_proxy_variables_are_followed(site, feed, monkeypatch):
    proxy = Feed()
    with serving(proxy.handler()) as proxy.origin:
        monkeypatch.setenv("HTTP_PROXY", proxy.origin)
        poll(site, feed.url)
        assert (proxy.fetches("extra.xml"), feed.fetches("extra.xml")) == ([200], [])
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        poll(site, feed.url)
        assert (proxy.fetches("extra.xml"), feed.fetches("extra.xml")) == ([200], [304])
