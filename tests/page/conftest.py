import html
import io
import re
from dataclasses import dataclass
from pathlib import Path

import pytest
from flask.testing import FlaskClient
from jinja2 import FileSystemBytecodeCache
from lxml.html import fromstring, tostring
from werkzeug.datastructures import MultiDict

from faultbook import init_workspace
from faultbook.page.app import create_app
from faultbook.page.site import Site
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.workspace import running
from tests.driving import run_stages


@dataclass
class Screen:
    """A screen as a browser without scripts has it."""

    client: FlaskClient
    status: int
    path: str
    tree: object

    @property
    def text(self):
        return " ".join(self.tree.get_element_by_id("main").text_content().split())

    def follow(self, text):
        (link, *_) = [a for a in self.tree.iter("a") if text in a.text_content()]
        return shown(self.client, self.client.get(link.get("href").partition("#")[0]))

    def submit(self, holding, fields=None, button=None, sign=True):
        """Sends the first form that holds this text or markup, as it was drawn but for `fields`."""
        (form, *_) = [f for f in self.tree.forms if holding in html.unescape(_markup(f))]
        data = MultiDict(form.form_values())
        for name, value in (fields or {}).items():
            assert name in form.inputs, f"the form has no field {name}"
            data.setlist(name, value if isinstance(value, list) else [value])
        if button:
            (pressed,) = [b for b in form.iter("button") if b.text_content() == button]
            data.add(pressed.get("name", ""), pressed.get("value", ""))
        answer = shown(self.client, self.client.post(form.action, data=data, follow_redirects=True))
        if sign and answer.tree.xpath("//*[@id='consent']"):
            signed = {"signed.author": "Safety office", "signed.reason": "checked"}
            return answer.submit("signed.author", signed, sign=False)
        return answer


def _markup(element):
    return re.sub(r"\s+", " ", tostring(element, encoding="unicode"))


def shown(client, answer):
    return Screen(client, answer.status_code, answer.request.path, fromstring(answer.text))


@dataclass
class User:
    """Uses the page in this process, which is quicker than a server and a browser."""

    site: Site
    client: FlaskClient

    @property
    def root(self) -> Path:
        return self.site.folder

    @property
    def settings(self):
        return load_settings(self.root)

    def open(self, path):
        screen = shown(self.client, self.client.get(path, follow_redirects=True))
        assert screen.status == 200, screen.text
        return screen

    def offer(self, name, content, log="failures"):
        """Drops a file, and stops at the screen that shows what it would do."""
        data = content.encode() if isinstance(content, str) else content
        return self.open("/books").submit(f"drop-{log}", {"books": (io.BytesIO(data), name)})

    def drop(self, name, content):
        """Saves a file as proposed, but leaves its columns to be chosen and renames nothing."""
        screen = self.offer(name, content)
        for box in ("proposed.0", "rename.0"):
            if screen.tree.xpath(f"//input[@name='{box}']"):
                screen = screen.submit("Save the files", {box: []})
        return screen.submit("Save the files", button="Save the files")

    def book(self, name):
        return self.open("/books").follow(name)


def run_in_process(monkeypatch):
    """Runs the stages here, where the libraries are loaded. test_browser.py goes through DVC."""
    monkeypatch.setenv("FAULTBOOK_WORKERS", "1")
    monkeypatch.setattr(running, "run_dvc", lambda root, **_: run_stages(root))


@pytest.fixture(scope="session")
def compiled_templates(tmp_path_factory):
    return FileSystemBytecodeCache(tmp_path_factory.mktemp("templates"))


@pytest.fixture
def user(tmp_path, compiled_templates):
    root = init_workspace(tmp_path / "north", since="2025-01-01")
    record_settings(root, {"period": "2025Q1", "invented": True})
    site = Site(root, 80, tmp_path, tmp_path / "keys")
    app = create_app(site)
    app.jinja_env.bytecode_cache = compiled_templates
    client = app.test_client()
    client.get(f"/?token={site.token}")
    return User(site, client)
