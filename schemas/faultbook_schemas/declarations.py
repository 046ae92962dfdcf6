"""Every table's fields, declared once. The readers, contracts, bundles and templates follow."""

from faultbook_schemas.fields import Declaration, Field

ORIGIN = (
    Field("file", "text", "The file, relative to the workspace", nullable=False, read_from=()),
    Field("sheet", "text", "The sheet; none in a text file", read_from=()),
    Field("row", "count", "The row, as a spreadsheet numbers it", least=1, read_from=()),
)
# Such failures count for availability, but not against a device or a make.
NOT_OWN = ("other_service", "outside", "no_fault_found")
_BY_ORIGIN = tuple(field.name for field in ORIGIN)
_STATION = Field("station", "text", "The station, after aliases", nullable=False)


def _moment_columns(event: str) -> tuple[str, ...]:
    return event, *(f"{event}_{part}" for part in ("date", "time", "month", "minute"))


RECORD = Declaration(
    "records",
    "One failure, or one operator error. It never holds an operator's name.",
    (
        _STATION,
        Field(
            "start",
            "moment",
            "When it began; local midnight if only a day is known",
            nullable=False,
            read_from=(*_moment_columns("start"), "year"),
        ),
        Field(
            "end",
            "moment",
            "When it ended; none if open or unknown",
            read_from=(*_moment_columns("end"), "duration", "duration_minute"),
        ),
        Field("open", "flag", "The log says that it is not yet repaired", read_from=("status",)),
        Field("start_day_only", "flag", "The start has a date but no time", read_from=()),
        Field("end_day_only", "flag", "The end has a date but no time", read_from=()),
        Field(
            "from_duration",
            "flag",
            "The end is the start plus a logged duration",
            read_from=(),
            sealed=False,
        ),
        Field(
            "missing_end",
            "text",
            "Why having no end does not mean that it is still under repair",
            choices=("unknown", "not_kept"),
            read_from=(),
            sealed=False,
            added_later=True,
        ),
        Field(
            "class",
            "text",
            "Its side",
            nullable=False,
            choices=("protective", "dangerous"),
            read_from=("class", "dangerous", "planned", "kind", "entry"),
        ),
        Field("device", "text", "The device, from its column or from the description"),
        Field(
            "device_type",
            "text",
            "The device's group in the vocabulary, else as written",
            read_from=(),
        ),
        Field(
            "cause",
            "text",
            "The cause's group in the vocabulary, else as written",
            read_from=("cause", "description"),
        ),
        Field(
            "notified",
            "moment",
            "When the maintainer was told",
            read_from=_moment_columns("notified"),
        ),
        Field(
            "arrived", "moment", "When the maintainer arrived", read_from=_moment_columns("arrived")
        ),
        # It can name a person. The operator is read only so that the name can be hidden.
        Field(
            "shift", "text", "The shift, as written", read_from=("operator", "shift"), sealed=False
        ),
        Field("asset", "text", "The device's serial or inventory number", added_later=True),
        Field("delay_min", "number", "Delay to trains", "min", least=0, added_later=True),
        Field("trains", "number", "Trains delayed", "trains", least=0, added_later=True),
        Field("cancelled", "number", "Trains cancelled", "trains", least=0, added_later=True),
        Field("cost", "number", "What it cost", "the log's currency", least=0, added_later=True),
        Field("symptom", "text", "How the failure showed", added_later=True),
        Field("remedy", "text", "What was done to clear it", added_later=True),
        Field(
            "responsibility",
            "text",
            "Who answers for it; none if that is not stated",
            choices=("own", *NOT_OWN),
            added_later=True,
        ),
        Field(
            "outside_words",
            "text",
            "What its words tell of, which may be an outside cause",
            choices=("theft", "weather", "power_cut"),
            read_from=(),
            sealed=False,
            added_later=True,
        ),
        Field(
            "spad",
            "text",
            "It tells of a signal passed at danger, and how far",
            choices=("past_danger_point", "short_of_danger_point", "unstated"),
            read_from=(),
            added_later=True,
        ),
        *ORIGIN,
    ),
    _BY_ORIGIN,
)

STATION = Declaration(
    "stations",
    "The station register: it makes a station with no record known.",
    (
        _STATION,
        Field("since", "day", "The first observed day"),
        Field("until", "day", "The last day in service"),
        Field("interlocking", "text", "The type of interlocking"),
        Field("staffed_h_per_day", "number", "Hours with an operator", "h", above=0, most=24),
        *ORIGIN,
    ),
    ("station",),
)

SHIFT = Declaration(
    "shifts",
    "Shifts or simulator trials, from which ν is fitted.",
    (
        Field("date", "day", "The day of the shift"),
        Field("rest_h", "number", "Rest before the shift", "h", nullable=False, least=0),
        Field("worked_h", "number", "Hours worked", "h", nullable=False, above=0),
        Field("errors", "count", "Errors made", "errors", least=0),
        *ORIGIN,
    ),
    _BY_ORIGIN,
)

RETURN = Declaration(
    "returns",
    "A signed statement of what the books cover. With no failure in its span, a nil return.",
    (
        Field("station", "text", "The station, after aliases; none is every station"),
        Field("from", "day", "The first day covered", nullable=False),
        Field("to", "day", "The last day covered", nullable=False),
        Field(
            "book", "text", "The state of the book", nullable=False, choices=("complete", "missing")
        ),
        Field("log", "text", "The log concerned; none is both", choices=("failures", "errors")),
        Field("author", "text", "Who states it", nullable=False),
        Field("date", "day", "The day of the statement", nullable=False),
        *ORIGIN,
    ),
    _BY_ORIGIN,
)

DEVICE = Declaration(
    "devices",
    "The device register: it makes a device that never failed known.",
    (
        _STATION,
        Field("device", "text", "Its name; none on a line that stands for unnamed units"),
        Field("type", "text", "Its type"),
        Field("make", "text", "Its make"),
        Field("since", "day", "The first day in service"),
        Field("until", "day", "The last day in service"),
        Field("count", "count", "How many units the line stands for", "units", least=1),
        *ORIGIN,
    ),
    _BY_ORIGIN,
)

ACTION = Declaration(
    "actions",
    "The register of actions taken against failures.",
    (
        Field("id", "text", "The action's number or name", nullable=False),
        _STATION,
        Field("device", "text", "The device; none is the whole station"),
        Field("action", "text", "What is to be done", nullable=False),
        Field("owner", "text", "Who answers for it; it is printed"),
        Field("due", "day", "The day by which it is to be done"),
        Field("done", "day", "The day on which it was done"),
        Field("event", "moment", "The start of the record that it answers"),
        *ORIGIN,
    ),
    ("id",),
)

TRAFFIC_SPAN = Declaration(
    "traffic",
    "The distance that trains ran on the whole network.",
    (
        Field("from", "day", "The first day", nullable=False),
        Field("to", "day", "The last day", nullable=False),
        Field("train_km", "number", "The distance run", "km", nullable=False, least=0),
        *ORIGIN,
    ),
    ("from", "to"),
)

SIDE_TABLES = (STATION, SHIFT, RETURN, DEVICE, ACTION, TRAFFIC_SPAN)
