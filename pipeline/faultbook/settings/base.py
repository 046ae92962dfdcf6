"""What all sections of params.yaml share."""

from datetime import date
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator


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


def _no_bare_number(given: object) -> object:
    # pydantic would read 2021 as seconds since 1970.
    if isinstance(given, int | float) or (isinstance(given, str) and given.isdecimal()):
        raise ValueError('write a date as "2021-01-01"')
    return given


Day = Annotated[date, BeforeValidator(_no_bare_number)]
