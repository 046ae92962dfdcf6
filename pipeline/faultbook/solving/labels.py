"""The names of the models, their inputs and their outputs, in a reader's language."""

from faultbook.report.locale import Locale


def model_label(model: str, locale: Locale) -> str:
    return locale.text(f"model_label.name.{model}")


def input_label(model: str, key: str, locale: Locale) -> str:
    """Return an input's name. A model may have its own, where the key means something narrower."""
    keys = (f"model_label.input_of.{model}.{key}", f"model_label.input.{key}", f"input.{key}")
    return locale.text(next(filter(locale.has, keys), f"model_label.output.{key}"))


def output_label(name: str, locale: Locale) -> str:
    return locale.text(f"model_label.output.{name}")
