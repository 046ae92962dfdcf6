"""What the devices stage hands to the fit stage."""

from collections.abc import Mapping
from pathlib import Path

import msgspec

from faultbook.conventions import layout
from faultbook.results.devices import Maintenance


class _WithoutDevices(msgspec.Struct):
    maintenance: Maintenance


def station_sizes(root: Path) -> Mapping[str, float]:
    """Each station's expected failure rate over the mean one. Empty with no device register."""
    stored = msgspec.json.decode((root / layout.DEVICE_RESULTS).read_bytes(), type=_WithoutDevices)
    return {one.station: one.size for one in stored.maintenance.stations if one.size}
