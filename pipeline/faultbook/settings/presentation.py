"""How the report looks: the `report` section."""

from pydantic import Field, field_validator

from faultbook.messages.catalogue import languages
from faultbook.settings.base import SettingError, SettingsSection


class SignatureLine(SettingsSection):
    role: str
    name: str | None = None


class Report(SettingsSection):
    language: str = "en"
    organisation: str | None = None
    signatures: list[SignatureLine] = []
    stations: list[str] = []  # always get their own pages
    max_station_pages: int = Field(12, ge=0)

    @field_validator("language")
    @classmethod
    def _has_catalogue(cls, language: str) -> str:
        if language not in languages():
            raise SettingError("unknown_language", languages=", ".join(languages()))
        return language
