"""Reads the issuer's private key, and the public keys that a verifier trusts."""

import base64
import re
from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import load_ssh_private_key, load_ssh_public_key

from faultbook.audit.sshsig import NAMESPACE, PrivateKey, fingerprint
from faultbook.messages.problems import FaultbookError, Problem, refusal

PASSPHRASE_VARIABLE = "FAULTBOOK_PASSPHRASE"

# A line of a .pub file, or of allowed_signers: [name [options]] type key [comment].
_KEY_LINE = re.compile(
    r'(?:(?P<name>"[^"]*"|[^\s@!]\S*)\s+(?:(?P<options>\S+)\s+)??)??'
    r"(?P<type>ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp\d+)\s+(?P<key>\S+)\s*(?P<comment>.*)"
)


def read_private_key(path: Path, passphrase: str | None) -> PrivateKey:
    data = path.read_bytes()
    key: object = None
    try:
        key = load_ssh_private_key(data, None)
    except (TypeError, ValueError, UnsupportedAlgorithm) as error:
        # Which of the errors means "locked" depends on the library's version.
        if "password" in str(error):
            key = _unlocked(data, passphrase, str(path))
    if not isinstance(key, PrivateKey):
        message = "This is not a private Ed25519, ECDSA or RSA key in OpenSSH's format."
        remedy = "Give the file without .pub; make one with: ssh-keygen -t ed25519 -f FILE"
        raise refusal("bad_key", message, remedy, file=str(path))
    return key


def _unlocked(data: bytes, passphrase: str | None, file: str) -> object:
    remedy = f"Seal at a terminal, which asks for it, or set {PASSPHRASE_VARIABLE}."
    if not passphrase:
        raise refusal("locked_key", "The key needs its passphrase.", remedy, file=file)
    try:
        return load_ssh_private_key(data, passphrase.encode("utf-8"))
    except (ValueError, UnsupportedAlgorithm):
        raise refusal("passphrase", "The passphrase does not open the key.", file=file) from None


def read_trusted_keys(path: Path) -> dict[str, str]:
    """Each key's fingerprint, with the name that the file gives it."""
    trusted = {}
    lines = path.read_bytes().decode("utf-8-sig", "replace").splitlines()
    for row, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        found = _KEY_LINE.fullmatch(line)
        if not found or not _is_key(f"{found['type']} {found['key']}"):
            raise _unusable(path, row, "This is no public Ed25519, ECDSA or RSA key.")
        # Ignoring a limit on a key would trust it further than the verifier does.
        if found["options"] not in (None, f'namespaces="{NAMESPACE}"'):
            raise _unusable(path, row, f'The only option understood is namespaces="{NAMESPACE}".')
        name = found["name"] or found["comment"] or path.name
        trusted[fingerprint(base64.b64decode(found["key"]))] = name.strip('"')
    if not trusted:
        raise _unusable(path, None, "The file holds no key.")
    return trusted


def _is_key(line: str) -> bool:
    try:
        load_ssh_public_key(line.encode("utf-8"))
    except (ValueError, UnsupportedAlgorithm):
        return False
    return True


def _unusable(path: Path, row: int | None, message: str) -> FaultbookError:
    remedy = "Give the issuer's .pub file, or lines of the form: NAME ssh-ed25519 AAAA..."
    problem = Problem(kind="bad_key", message=message, remedy=remedy, file=str(path), row=row)
    return FaultbookError([problem])
