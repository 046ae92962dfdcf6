"""Makes and checks signatures in OpenSSH's format (PROTOCOL.sshsig), as `ssh-keygen -Y` does."""

import base64
import hashlib

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, padding, rsa, utils

PrivateKey = ed25519.Ed25519PrivateKey | rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey

# A signature made for any other purpose with the same key does not pass as a bundle's.
NAMESPACE = "faultbook"

_MAGIC = b"SSHSIG"
_VERSION = (1).to_bytes(4, "big")
_BEGIN, _END = b"-----BEGIN SSH SIGNATURE-----", b"-----END SSH SIGNATURE-----"
_DIGESTS: dict[bytes, hashes.HashAlgorithm] = {
    b"rsa-sha2-256": hashes.SHA256(),
    b"rsa-sha2-512": hashes.SHA512(),
    b"ecdsa-sha2-nistp256": hashes.SHA256(),
    b"ecdsa-sha2-nistp384": hashes.SHA384(),
    b"ecdsa-sha2-nistp521": hashes.SHA512(),
}


class BadSignatureError(Exception):
    """A signature that does not hold. Its text is the variant of problem.bad_signature."""


def sign(message: bytes, key: PrivateKey) -> bytes:
    signed = _signed_data(message, b"sha512")
    algorithm = _unpack_fields(public_blob(key))[0]
    if isinstance(key, rsa.RSAPrivateKey):
        algorithm = b"rsa-sha2-512"
        value = key.sign(signed, padding.PKCS1v15(), _DIGESTS[algorithm])
    elif isinstance(key, ec.EllipticCurvePrivateKey):
        pair = utils.decode_dss_signature(key.sign(signed, ec.ECDSA(_DIGESTS[algorithm])))
        value = _pack_fields(*(n.to_bytes(n.bit_length() // 8 + 1, "big") for n in pair))
    else:
        value = key.sign(signed)
    body = _pack_fields(
        public_blob(key), NAMESPACE.encode(), b"", b"sha512", _pack_fields(algorithm, value)
    )
    text = base64.b64encode(_MAGIC + _VERSION + body)
    return b"\n".join([_BEGIN, *(text[i : i + 70] for i in range(0, len(text), 70)), _END, b""])


def signer_of(message: bytes, signature: bytes) -> str:
    """Return the fingerprint of the key that signed `message`, be it trusted or not."""
    try:
        text = signature.strip().removeprefix(_BEGIN).removesuffix(_END)
        blob = base64.b64decode(b"".join(text.split()), validate=True)
        if not blob.startswith(_MAGIC + _VERSION):
            raise ValueError
        public, namespace, _, digest, inner = _unpack_fields(blob.removeprefix(_MAGIC + _VERSION))
        if namespace != NAMESPACE.encode():
            raise BadSignatureError("purpose")
        _verify(public, _unpack_fields(inner), _signed_data(message, digest))
    except InvalidSignature:
        raise BadSignatureError("mismatch") from None
    except (ValueError, LookupError, UnsupportedAlgorithm):
        raise BadSignatureError("format") from None
    return fingerprint(public)


def public_blob(key: PrivateKey) -> bytes:
    line = key.public_key().public_bytes(
        serialization.Encoding.OpenSSH, serialization.PublicFormat.OpenSSH
    )
    return base64.b64decode(line.split()[1])


def fingerprint(public: bytes) -> str:
    """Return a public key's fingerprint, as `ssh-keygen -l` prints it."""
    return "SHA256:" + base64.b64encode(hashlib.sha256(public).digest()).decode().rstrip("=")


def _verify(public: bytes, signature: list[bytes], signed: bytes) -> None:
    algorithm, value = signature
    kind = _unpack_fields(public)[0]
    key = serialization.load_ssh_public_key(kind + b" " + base64.b64encode(public))
    if isinstance(key, rsa.RSAPublicKey) and algorithm.startswith(b"rsa-"):
        key.verify(value, signed, padding.PKCS1v15(), _DIGESTS[algorithm])
    elif isinstance(key, ec.EllipticCurvePublicKey) and algorithm == kind:
        r, s = (int.from_bytes(part, "big") for part in _unpack_fields(value))
        key.verify(utils.encode_dss_signature(r, s), signed, ec.ECDSA(_DIGESTS[algorithm]))
    elif isinstance(key, ed25519.Ed25519PublicKey) and algorithm == kind:
        key.verify(value, signed)
    else:
        raise ValueError


def _signed_data(message: bytes, digest: bytes) -> bytes:
    hashed = {b"sha256": hashlib.sha256, b"sha512": hashlib.sha512}[digest](message).digest()
    return _MAGIC + _pack_fields(NAMESPACE.encode(), b"", digest, hashed)


def _pack_fields(*fields: bytes) -> bytes:
    return b"".join(len(field).to_bytes(4, "big") + field for field in fields)


def _unpack_fields(packed: bytes) -> list[bytes]:
    fields, start = [], 0
    while start < len(packed):
        end = start + 4 + int.from_bytes(packed[start : start + 4], "big")
        if end > len(packed):
            raise ValueError
        fields.append(packed[start + 4 : end])
        start = end
    return fields
