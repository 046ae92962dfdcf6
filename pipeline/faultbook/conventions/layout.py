"""Where things lie in a workspace. dvc.yaml names the same paths."""

from pathlib import Path

RAW = Path("raw")
GRAPHS = Path("graphs")
PROCESSED = Path("processed")
FINGERPRINTS = PROCESSED / "fingerprints"
FAILURES = PROCESSED / "failures" / "records.parquet"
STATIONS = PROCESSED / "failures" / "stations.parquet"
RETURNS = PROCESSED / "failures" / "returns.parquet"
DEVICES = PROCESSED / "failures" / "devices.parquet"
ACTIONS = PROCESSED / "failures" / "actions.parquet"
TRAFFIC = PROCESSED / "failures" / "traffic.parquet"
FAILURES_PEOPLE = PROCESSED / "failures" / "people.json"
FAILURES_ACCOUNTING = PROCESSED / "failures" / "accounting.json"
ERRORS = PROCESSED / "errors" / "records.parquet"
SHIFTS = PROCESSED / "errors" / "shifts.parquet"
ERRORS_PEOPLE = PROCESSED / "errors" / "people.json"
ERRORS_ACCOUNTING = PROCESSED / "errors" / "accounting.json"
LEDGERS = {log: PROCESSED / log / "ledger.json" for log in ("failures", "errors")}
EARLIER = PROCESSED / "evidence" / "earlier.json"
EVIDENCE = PROCESSED / "evidence" / "stations.msgpack"
DEVICE_LOG = PROCESSED / "evidence" / "devices.msgpack"
FITTED = PROCESSED / "fitted.json"
DEVICE_RESULTS = PROCESSED / "devices.json"
ASSESSED = PROCESSED / "assessed.json"
FINDINGS = PROCESSED / "findings.json"
REPORT = PROCESSED / "report"
RESULTS = REPORT / "results.json"
METRICS = PROCESSED / "metrics.json"
COURSE_PLOT = PROCESSED / "plots" / "course.json"
FITS_PLOT = PROCESSED / "plots" / "fits.json"
RECEIPTS = PROCESSED / "receipts"
ISSUED = Path("issued")
# In a replay that lacks the earlier bundles: what the bundle says that it took from them.
EARLIER_AS_SEALED = ISSUED / ".as-sealed.json"
BUNDLE_DRAFT = ISSUED / ".draft"
LOCKS = Path(".dvc") / "tmp"


def is_litter(name: str) -> bool:
    """Tell whether Python, a file manager or an open spreadsheet left this file.

    Such a file is neither read nor hashed.
    """
    litter = ("__pycache__", "thumbs.db", "desktop.ini")
    return name.startswith((".", "~$")) or name.lower() in litter
