"""Results with only the fields that a rule reads."""

from msgspec.structs import fields

from faultbook.results.common import Estimate


def make(kind, **given):
    """Every other required field is None, so a rule that starts to read one fails loudly."""
    return kind(**{field.name: None for field in fields(kind) if field.required} | given)


def between(lower, upper):
    return Estimate(value=(lower + upper) / 2, lower=lower, upper=upper)
