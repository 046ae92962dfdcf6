"""What all sections of params.yaml share."""

from datetime import date
from typing import Annotated, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    field_validator,
    model_validator,
)


class Section(BaseModel):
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
        if isinstance(given, bool) and {int, float} & {kind, *get_args(kind)}:
            raise ValueError("give a number")
        return given


def _no_bare_number(given: object) -> object:
    # pydantic would read 2021 as seconds since 1970.
    if isinstance(given, int | float) or (isinstance(given, str) and given.isdecimal()):
        raise ValueError('write a date as "2021-01-01"')
    return given


Day = Annotated[date, BeforeValidator(_no_bare_number)]
