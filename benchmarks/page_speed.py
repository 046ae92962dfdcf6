"""How long the local page takes to show an edit: ./run python -m benchmarks.page_speed

Each time is the server's CPU time from sending a form to the end of the screen that follows.
"""

import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

from flask.testing import FlaskClient
from lxml.html import fromstring
from werkzeug.test import TestResponse

from faultbook import init_workspace
from faultbook.page.app import create_app
from faultbook.page.site import Site

BOOK = "log=failures&file=raw/failures/primerovo.csv"
LONG = "log=failures&file=raw/failures/long.csv"


def form(client: FlaskClient, path: str, name: str, **typed: str) -> Callable[[], TestResponse]:
    """Sends the last form of the screen that has a field of this name."""
    found = [one for one in fromstring(client.get(path).text).forms if name in one.inputs][-1]
    data = dict(found.form_values()) | typed
    return lambda: client.post(found.action, data=data, follow_redirects=True)


def seconds(request: Callable[[], TestResponse]) -> float:
    start = time.process_time()
    assert request().status_code == 200
    return time.process_time() - start


def main(root: Path) -> None:
    site = Site(init_workspace(root, example=True), 80, root, root)
    client = create_app(site).test_client()
    for path in (f"/?token={site.token}", "/questions", f"/book?{BOOK}"):
        client.get(path)

    fields = ("cost", "cancelled", "ignored", "asset", "symptom")
    times = [seconds(form(client, f"/book?{BOOK}", "field", field=field)) for field in fields]
    print(f"A column changed, in the example's book of 357 rows: {median(times):.2f} s")

    why = {"reason": "a trial", "author": "benchmark", "answer": "protective"}
    for first, back in ((3, f"/book?{BOOK}"), (8, "/questions")):
        rows = (f"/row?{BOOK}&row={row}" for row in range(first, first + 5))
        times = [seconds(form(client, row, "reason", back=back, **why)) for row in rows]
        print(f"A row classed, and {back.partition('?')[0]} shown again: {median(times):.2f} s")

    starts = (datetime(2021, 1, 1) + timedelta(minutes=25 * n) for n in range(100_000))
    lines = (f"A,{t:%Y-%m-%d %H:%M},{t + timedelta(minutes=9):%Y-%m-%d %H:%M}\n" for t in starts)
    (root / "raw/failures/long.csv").write_text("station,start,end\n" + "".join(lines), "utf-8")
    print(f"100,000 rows, the first page: {seconds(lambda: client.get(f'/book?{LONG}')):.2f} s")
    print(f"Any other page: {seconds(lambda: client.get(f'/book?{LONG}&page=700')):.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
