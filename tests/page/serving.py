"""Starts `faultbook open` for a test, and talks to it."""

import http.client
import re
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from tests.driving import environment


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    text: str


@dataclass
class Server:
    """`cookie` and `form_token` are what a browser has after opening the printed address."""

    process: subprocess.Popen
    address: str
    folder: Path
    cookie: str = ""
    form_token: str = ""

    @property
    def port(self):
        return urlsplit(self.address).port

    def ask(self, path, method="GET", body=None, **headers):
        """Only ever asks this server, whatever the Host header says."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(method, path, body, {"Cookie": self.cookie, **headers})
            answer = connection.getresponse()
            return Answer(answer.status, answer.headers, answer.read().decode(errors="replace"))
        finally:
            connection.close()

    def post(self, path, form, **headers):
        form = MultiDict({"form_token": self.form_token, **form})
        if any(isinstance(value, FileStorage) for value in form.values()):
            boundary, body = encode_multipart(form)
            kind = f'multipart/form-data; boundary="{boundary}"'
        else:
            body, kind = urlencode(form), "application/x-www-form-urlencoded"
        return self.ask(path, "POST", body, Content_Type=kind, **headers)

    def enter(self):
        first = self.ask(f"/?{urlsplit(self.address).query}")
        self.cookie = first.headers["Set-Cookie"].partition(";")[0]
        self.form_token = re.search(r'name="form_token" value="(\w+)"', first.text)[1]
        return self


@contextmanager
def serving(folder, home):
    """`home` stands in for the user's home folder, where keys are kept."""
    variables = environment(HOME=str(home), USERPROFILE=str(home), FAULTBOOK_WORKERS="1")
    with subprocess.Popen(
        ["faultbook", "open", str(folder), "--no-browser"],
        env=variables,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            yield Server(process, process.stdout.readline().strip(), folder)
        finally:
            process.terminate()
