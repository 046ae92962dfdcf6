"""Each table, with its columns described in plain words."""

import pandas as pd
from pandera.pandas import Check, Column, DataFrameSchema

_TIME = pd.DatetimeTZDtype("ns", "UTC")


def _text(description: str, *, nullable: bool = True) -> Column:
    return Column(
        "string", Check.str_length(min_value=1), nullable=nullable, description=description
    )


def _origin() -> dict[str, Column]:
    return {
        "file": _text("The file, relative to the workspace", nullable=False),
        "sheet": _text("The sheet; none in a text file"),
        "row": Column("int64", Check.ge(1), description="The row, as a spreadsheet numbers it"),
    }


RECORDS = DataFrameSchema(
    {
        "station": _text("The station, after aliases", nullable=False),
        "start": Column(_TIME, description="When it began; local midnight if only a day is known"),
        "end": Column(_TIME, nullable=True, description="When it ended; none if open or unknown"),
        "open": Column(bool, description="The log says that it is not yet repaired"),
        "start_day_only": Column(bool, description="The start has a date but no time"),
        "end_day_only": Column(bool, description="The end has a date but no time"),
        "from_duration": Column(bool, description="The end is the start plus a logged duration"),
        "class": Column("string", Check.isin(["protective", "dangerous"]), description="Its side"),
        "device": _text("The device, as written"),
        "device_type": _text("The device's group in the vocabulary, else as written"),
        "cause": _text("The cause's group in the vocabulary, else as written"),
        "notified": Column(_TIME, nullable=True, description="When the maintainer was told"),
        "arrived": Column(_TIME, nullable=True, description="When the maintainer arrived"),
        "shift": _text("The shift, as written"),
        **_origin(),
    },
    checks=[
        Check(lambda t: ~(t["end"] < t["start"]) | t["end_day_only"], name="ends after it starts"),
        Check(lambda t: ~t["open"] | t["end"].isna(), name="an open record has no end"),
    ],
    strict=True,
    coerce=True,
    name="records",
    description="One failure, or one operator error. It never holds an operator's name.",
)

STATIONS = DataFrameSchema(
    {
        "station": Column("string", unique=True, description="The station, after aliases"),
        "since": Column("datetime64[ns]", nullable=True, description="The first observed day"),
        "until": Column("datetime64[ns]", nullable=True, description="The last day in service"),
        "interlocking": _text("The type of interlocking"),
        "staffed_h_per_day": Column(
            float, [Check.gt(0), Check.le(24)], nullable=True, description="Hours with an operator"
        ),
        **_origin(),
    },
    strict=True,
    coerce=True,
    name="stations",
    description="The station register: it makes a station with no record known.",
)

SHIFTS = DataFrameSchema(
    {
        "date": Column("datetime64[ns]", nullable=True, description="The day of the shift"),
        "rest_h": Column(float, Check.ge(0), description="Rest before the shift"),
        "worked_h": Column(float, Check.gt(0), description="Hours worked"),
        "errors": Column("int64", Check.ge(0), description="Errors made"),
        **_origin(),
    },
    strict=True,
    coerce=True,
    name="shifts",
    description="Shifts or simulator trials, from which ν is fitted.",
)
