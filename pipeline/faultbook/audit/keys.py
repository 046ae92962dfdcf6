"""Makes and reads the issuer's private key, and reads the public keys that a verifier trusts."""

import base64
import os
import re
from pathlib import Path

import msgspec
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import load_ssh_private_key, load_ssh_public_key

from faultbook.audit.sshsig import NAMESPACE, PrivateKey, fingerprint, public_blob
from faultbook.audit.system_errors import explaining_file_errors
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, refusal

PASSPHRASE_VARIABLE = "FAULTBOOK_PASSPHRASE"

# A line of a .pub file, or of allowed_signers: [name [options]] type key [comment].
_KEY_LINE = re.compile(
    r'(?:(?P<name>"[^"]*"|[^\s@!]\S*)\s+(?:(?P<options>\S+)\s+)??)??'
    r"(?P<type>ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp\d+)\s+(?P<key>\S+)\s*(?P<comment>.*)"
)


class NewKey(msgspec.Struct, frozen=True):
    private: Path
    public: Path
    fingerprint: str


@explaining_file_errors()
def make_key(path: str | Path, passphrase: str | None = None, comment: str = "") -> NewKey:
    """Write an Ed25519 pair as ssh-keygen would, at `path` and `path`.pub, overwriting nothing."""
    private, public = Path(path), Path(f"{path}.pub")
    taken = [file for file in (private, public) if os.path.lexists(file)]
    if taken:
        raise refusal("exists.key", file=str(taken[0]))
    key = Ed25519PrivateKey.generate()
    lock: serialization.KeySerializationEncryption = serialization.NoEncryption()
    if passphrase:
        lock = serialization.BestAvailableEncryption(passphrase.encode("utf-8"))
    secret = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.OpenSSH, lock
    )
    line = " ".join(["ssh-ed25519", base64.b64encode(public_blob(key)).decode(), *comment.split()])
    private.parent.mkdir(parents=True, exist_ok=True)
    private.touch(mode=0o600, exist_ok=False)
    try:
        private.write_bytes(secret)
        public.write_bytes(f"{line}\n".encode())
    except OSError:  # half a key would bar the next attempt
        private.unlink()
        public.unlink(missing_ok=True)
        raise
    return NewKey(private, public, fingerprint(public_blob(key)))


def read_private_key(path: Path, passphrase: str | None) -> PrivateKey:
    data = path.read_bytes()
    key: object = None
    try:
        key = load_ssh_private_key(data, None)
    except (TypeError, ValueError, UnsupportedAlgorithm) as error:
        # Which of the errors means "locked" depends on the library's version.
        if "password" in str(error):
            key = _unlock_key(data, passphrase, str(path))
    if not isinstance(key, PrivateKey):
        raise refusal("bad_key.not_private", file=str(path))
    return key


def _unlock_key(data: bytes, passphrase: str | None, file: str) -> object:
    if not passphrase:
        raise refusal("locked_key", file=file, variable=PASSPHRASE_VARIABLE)
    try:
        return load_ssh_private_key(data, passphrase.encode("utf-8"))
    except (ValueError, UnsupportedAlgorithm):
        raise refusal("passphrase", file=file) from None


def read_trusted_keys(path: Path) -> dict[str, str]:
    """Return each key's fingerprint, with the name that the file gives it."""
    trusted = {}
    lines = path.read_bytes().decode("utf-8-sig", "replace").splitlines()
    for row, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        found = _KEY_LINE.fullmatch(line)
        if not found or not _is_key(f"{found['type']} {found['key']}"):
            raise _unusable_key_error(path, row, "not_public")
        # Ignoring a limit on a key would trust it further than the verifier does.
        if found["options"] not in (None, f'namespaces="{NAMESPACE}"'):
            raise _unusable_key_error(path, row, "option")
        name = found["name"] or found["comment"] or path.name
        trusted[fingerprint(base64.b64decode(found["key"]))] = name.strip('"')
    if not trusted:
        raise _unusable_key_error(path, None, "empty")
    return trusted


def _is_key(line: str) -> bool:
    try:
        load_ssh_public_key(line.encode("utf-8"))
    except (ValueError, UnsupportedAlgorithm):
        return False
    return True


def _unusable_key_error(path: Path, row: int | None, variant: str) -> FaultbookError:
    remedy = phrase("verify.give_public_key")
    return refusal(f"bad_key.{variant}", file=str(path), row=row, remedy=remedy)
