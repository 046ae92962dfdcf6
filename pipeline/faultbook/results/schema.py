"""The JSON Schema of results.json. `python -m faultbook.results.schema` prints it."""

import json

import msgspec

from faultbook.results.document import FORMAT, Results


def schema_text() -> str:
    heading = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"faultbook results, format {FORMAT}",
    }
    return json.dumps(heading | msgspec.json.schema(Results), indent=1) + "\n"


if __name__ == "__main__":
    print(schema_text(), end="")
