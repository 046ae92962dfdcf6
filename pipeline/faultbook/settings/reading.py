"""How files are read: the `reading`, `failures` and `errors` sections."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, model_validator

from faultbook.conventions.names import name_key
from faultbook.settings.base import Name, SettingError, SettingsSection, Signatures
from faultbook.settings.zone import checked_zone
from faultbook_schemas.declarations import RECORD, SIDE_TABLES

if TYPE_CHECKING:
    LogField = str
    HeaderField = str
else:
    LogField = Literal[RECORD.source_columns]
    HeaderField = Literal[
        (*(name for table in (RECORD, *SIDE_TABLES) for name in table.source_columns), "ignored")
    ]
SideTableName = Literal["stations", "shifts", "returns", "devices", "actions", "traffic"]
Meaning = Literal[
    "protective",
    "dangerous",
    "planned",
    "open",
    "unrepaired",
    "continues",
    "repaired",
    "unknown",
    "ditto",
    "total",
    "footer",
    "wrong_side",
]
DateOrder = Literal["day_first", "month_first", "year_first"]


def _as_list(given: object) -> object:
    values = given if isinstance(given, list) else [given]
    return ["" if v is None else str(v) if isinstance(v, bool) else v for v in values]


def _text_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise SettingError("encoding_unknown") from None
    return name


def _inside_raw(pattern: str) -> str:
    if pattern.startswith(("/", "raw/")) or "\\" in pattern or ".." in pattern.split("/"):
        raise SettingError("pattern_outside_raw")
    return pattern


Position = Annotated[StrictInt, Field(ge=1)]
Texts = Annotated[list[str], BeforeValidator(_as_list), Field(min_length=1)]
Pattern = Annotated[str, Field(min_length=1), AfterValidator(_inside_raw)]


class Vocabulary(SettingsSection):
    """Additions to the files in ingest/vocabulary/."""

    headers: dict[HeaderField, Texts] = {}
    values: dict[Meaning, Texts] = {}
    devices: dict[Name, Texts] = {}
    causes: dict[Name, Texts] = {}


class Source(SettingsSection):
    """How some of a log's files are read."""

    files: Pattern | None = None  # null: everything in the log's own folder
    sheets: Texts | None = None
    encoding: Annotated[str, AfterValidator(_text_encoding)] | None = None
    separator: Annotated[str, Field(pattern=r'^[^"\r\n]$')] | None = None
    header_row: int | None = Field(None, ge=0)  # 0: there is none
    columns: dict[LogField, Position | Name | None] = {}
    ignore_columns: list[Position | Annotated[str, Field(min_length=1)]] = []
    fill_down: list[LogField] = []
    keep: dict[str, Texts] = {}
    drop: dict[str, Texts] = {}
    codes: dict[LogField, dict[str, str]] = {}
    keep_planned: bool = False
    station: Name | None = None
    station_from: Literal["title", "sheet", "file", "folder"] | None = None
    year: int | None = Field(None, ge=1950, le=2099)
    date_order: DateOrder | None = None
    duration_unit: Literal["s", "min", "h", "h.mm", "d"] | None = None
    timezone: Annotated[str, AfterValidator(checked_zone)] | None = None
    signed: Signatures = {}

    @model_validator(mode="after")
    def _one_way_to_the_station(self) -> Self:
        if self.station and self.station_from:
            raise SettingError("station_and_station_from")
        return self


class SideSource(Source):
    """Where a side table is, and how it is read. Its reader checks the names of the fields."""

    columns: dict[str, Position | Name | None] = {}
    fill_down: list[str] = []
    codes: dict[str, dict[str, str]] = {}
    defaults: dict[str, str] = {}  # for a blank cell, or a column that the file lacks


class Reading(SettingsSection):
    bad_rows: Literal["stop", "set_aside"] = "stop"
    aliases: dict[str, Name] = {}
    # A spelling and its device; or a station, and the spellings that hold only there.
    device_aliases: dict[str, Name | dict[str, Name]] = {}
    date_order: DateOrder | None = None
    encoding: Annotated[str, AfterValidator(_text_encoding)] | None = None
    ignore: list[Pattern] = []
    tables: dict[SideTableName, SideSource] = {}
    vocabulary: Vocabulary = Vocabulary()
    signed: Signatures = {}

    @model_validator(mode="after")
    def _aliases_lead_to_one_name(self) -> Self:
        targets: dict[str, str] = {}
        for spelling, name in self.aliases.items():
            if targets.setdefault(name_key(spelling), name_key(name)) != name_key(name):
                raise SettingError("alias_twice", spelling=spelling)
        for name in self.aliases.values():
            if targets.get(name_key(name), name_key(name)) != name_key(name):
                raise SettingError("alias_of_alias", name=name)
        return self


class Log(SettingsSection):
    sources: list[Source] = []
