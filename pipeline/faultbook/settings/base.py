"""What all sections of params.yaml share."""

import re
from datetime import date, datetime, time
from types import UnionType
from typing import Annotated, Union, get_args, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from faultbook.messages.catalogue import Phrase, phrase
from faultbook.settings.written_dates import UnclearDate, written_date


class SettingError(ValueError):
    """For validators to raise: a fault that the catalogues word under setting.<key>."""

    def __init__(self, key: str, /, **args: str | int | float | Phrase) -> None:
        self.phrase = phrase(f"setting.{key}", **args)
        super().__init__(self.phrase.in_language())


class SettingsSection(BaseModel):
    """Unknown keys are errors. A section left empty takes its defaults."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _empty_is_default(cls, given: object) -> object:
        if not isinstance(given, dict):
            return {} if given is None else given
        lists = {name for name, field in cls.model_fields.items() if field.default in ({}, [])}
        return {key: value for key, value in given.items() if value is not None or key not in lists}

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_no_number(cls, given: object, info: ValidationInfo) -> object:
        kind = cls.model_fields[str(info.field_name)].annotation
        if isinstance(given, bool) and _takes_number(kind):
            raise SettingError("number")
        return given

    @field_validator("signed", check_fields=False)
    @classmethod
    def _signs_a_setting(cls, signed: dict[str, object]) -> dict[str, object]:
        for key in signed:
            if key.partition(".")[0] not in cls.model_fields:
                raise SettingError("signs_nothing", name=key)
        return signed


Name = Annotated[str, Field(pattern=r"\w")]


class Signed(SettingsSection):
    """Who chose a setting that leaves something out, and why. The report prints both."""

    author: Name
    reason: Name


# A section's `signed`: by the name of a setting beside it, or by "setting.entry" for one entry.
Signatures = dict[str, Signed]


def find_signature(signed: Signatures, setting: str, entry: str | None = None) -> Signed | None:
    """Return the signature of one entry of a setting, or else that of the whole setting."""
    return signed.get(f"{setting}.{entry}") or signed.get(setting)


def _takes_number(kind: object) -> bool:
    inner = get_args(kind) if get_origin(kind) in (Annotated, Union, UnionType) else ()
    return kind in (int, float) or any(map(_takes_number, inner))


def _day_or_time(given: object) -> date:
    # pydantic would read "2025-03-01 00:00" as that whole day, and 2025 as seconds since 1970.
    if isinstance(given, date):
        return given
    text = str(given).strip(" “”„«»")
    timed = re.fullmatch(r"(.+?),? +(\d\d?):(\d\d)(?: ?ч\.?)?", text)
    try:
        if timed:
            return datetime.combine(written_date(timed[1]), time(int(timed[2]), int(timed[3])))
        return datetime.fromisoformat(text) if ":" in text else written_date(text)
    except UnclearDate:
        raise SettingError("day_or_month_first") from None
    except ValueError:
        raise SettingError("day_and_time" if ":" in text else "date") from None


DayOrTime = Annotated[datetime | date, BeforeValidator(_day_or_time)]
Day = Annotated[date, BeforeValidator(_day_or_time)]
