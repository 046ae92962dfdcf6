"""Checks a bundle's signature, and whether the verifier trusts its key."""

from collections.abc import Mapping
from pathlib import Path

from faultbook.audit import bag, sshsig
from faultbook.audit.bag import bundle_fault
from faultbook.audit.bundle import About, read_about
from faultbook.audit.verification import SignatureCheck
from faultbook.messages.problems import FaultbookError, Problem


def check_signature(
    bundle: Path, about: About | None, hashes: Mapping[str, str], trusted: Mapping[str, str] | None
) -> tuple[SignatureCheck, list[Problem]]:
    """Check the signature. With `trusted` keys, one of them must have made it."""
    if bag.SIGNATURE not in hashes:
        problems = []
        if about and about.signer:
            problems.append(bundle_fault("missing.signature", bag.SIGNATURE))
        elif trusted is not None:
            problems.append(bundle_fault("unsigned", None))
        return SignatureCheck(status="unsigned"), problems
    manifest = (bundle / bag.TAG_MANIFEST).read_bytes() if bag.TAG_MANIFEST in hashes else b""
    try:
        key = sshsig.signer_of(manifest, (bundle / bag.SIGNATURE).read_bytes())
        if about and about.signer not in (None, key):
            raise sshsig.BadSignatureError("other_key")
    except sshsig.BadSignatureError as error:
        return SignatureCheck(status="bad"), [bundle_fault(f"bad_signature.{error}", bag.SIGNATURE)]
    if trusted and key in trusted:
        return SignatureCheck(status="trusted", key=key, name=trusted[key]), []
    problems = [bundle_fault("untrusted_signature", bag.SIGNATURE, key=key)] if trusted else []
    return SignatureCheck(status="untrusted", key=key), problems


def signature_faults(bundle: Path, hashes: Mapping[str, str]) -> list[Problem]:
    """Check the signature alone. No manifest can list it, so a sound bag may have lost it."""
    try:
        return check_signature(bundle, read_about(bundle), hashes, None)[1]
    except FaultbookError as error:
        return list(error.problems)
