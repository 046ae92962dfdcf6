"""OpenSSH is the other implementation, in both directions."""

import base64

import pytest

from faultbook.audit import keys, sshsig
from faultbook.audit.keys import read_private_key, read_trusted_keys
from faultbook.messages.problems import FaultbookError
from tests.driving import call, make_key

pytestmark = pytest.mark.usefixtures("key")


def fingerprint(key):
    return call("ssh-keygen", "-l", "-f", key).stdout.split()[1]


def signed_by_openssh(key, folder, namespace="faultbook"):
    (folder / "message").write_bytes(b"manifest")
    call("ssh-keygen", "-Y", "sign", "-f", key, "-n", namespace, folder / "message")
    return (folder / "message.sig").read_bytes()


@pytest.mark.parametrize(
    "kind", ["ed25519 -b 256", "ecdsa -b 256", "ecdsa -b 384", "ecdsa -b 521", "rsa -b 2048"]
)
def test_each_side_accepts_the_others_signature(tmp_path, kind):
    key = make_key(tmp_path / "key", "-t", *kind.split())
    theirs = signed_by_openssh(key, tmp_path)
    assert sshsig.signer_of(b"manifest", theirs) == fingerprint(key)
    with pytest.raises(sshsig.BadSignatureError, match="mismatch"):
        sshsig.signer_of(b"Manifest", theirs)

    (tmp_path / "ours").write_bytes(sshsig.sign(b"manifest", read_private_key(key, None)))
    check = "ssh-keygen -Y check-novalidate -n faultbook -s ours < message"
    assert fingerprint(key) in call("sh", "-c", check, cwd=tmp_path).stdout


def test_a_signature_for_another_purpose_is_bad(key, tmp_path):
    with pytest.raises(sshsig.BadSignatureError, match="purpose"):
        sshsig.signer_of(b"manifest", signed_by_openssh(key, tmp_path, "git"))


def test_no_damaged_signature_passes_or_crashes(key):
    first, *lines, last = sshsig.sign(b"manifest", read_private_key(key, None)).splitlines()
    blob = base64.b64decode(b"".join(lines))
    for at in range(len(blob)):
        for damaged in (blob[:at], blob[:at] + bytes([blob[at] ^ 1]) + blob[at + 1 :]):
            with pytest.raises(sshsig.BadSignatureError):
                sshsig.signer_of(b"manifest", b"\n".join([first, base64.b64encode(damaged), last]))


def test_a_locked_key_needs_its_passphrase(tmp_path):
    key = make_key(tmp_path / "key", "-N", "тайна дума", "-a", "1")
    for passphrase, kind in ((None, "locked_key"), ("wrong", "passphrase")):
        with pytest.raises(FaultbookError) as refused:
            read_private_key(key, passphrase)
        assert refused.value.problems[0].kind == kind
    opened = read_private_key(key, "тайна дума")
    assert sshsig.fingerprint(sshsig.public_blob(opened)) == fingerprint(key)


def test_a_public_key_cannot_sign(key):
    with pytest.raises(FaultbookError, match=r"without \.pub"):
        read_private_key(key.with_suffix(".pub"), None)


@pytest.mark.parametrize(
    ("before", "name"),
    [("", "issuer"), ("# note\n\nrail ", "rail"), ('"a b" namespaces="faultbook" ', "a b")],
)
def test_trusted_keys_are_read_in_both_forms(key, tmp_path, before, name):
    (tmp_path / "trust").write_bytes(before.encode() + key.with_suffix(".pub").read_bytes())
    assert read_trusted_keys(tmp_path / "trust") == {fingerprint(key): name}


@pytest.mark.parametrize(
    "before",
    ['a valid-before="20200101" ', "a cert-authority ", 'a namespaces="git" ', "@revoked ", "# "],
)
def test_a_limited_key_is_not_trusted_without_its_limit(key, tmp_path, before):
    (tmp_path / "trust").write_bytes(before.encode() + key.with_suffix(".pub").read_bytes())
    with pytest.raises(FaultbookError):
        read_trusted_keys(tmp_path / "trust")


@pytest.mark.parametrize("passphrase", [None, "две думи"])
def test_a_key_that_we_make_is_one_that_ssh_keygen_opens(key, tmp_path, passphrase):
    made = keys.make_key(str(tmp_path / "new/issuer"), passphrase, "Safety\noffice")
    public = call("ssh-keygen", "-y", "-P", passphrase or "", "-f", made.private).stdout
    assert public.split()[:2] == made.public.read_text("utf-8").split()[:2]
    assert made.fingerprint in call("ssh-keygen", "-l", "-f", made.public).stdout
    assert keys.read_trusted_keys(made.public) == {made.fingerprint: "Safety office"}
    with pytest.raises(FaultbookError, match="never overwritten"):
        keys.make_key(made.private)
