"""A year of an engineer's routine on the page, by clicks alone, accepting what is proposed."""

import threading
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect
from werkzeug.serving import make_server

from faultbook.page.app import create_app
from faultbook.page.site import Site
from tests.page.journey import PASSPHRASE, Visitor

CASES = Path(__file__).parents[1] / "data" / "deliveries"
# The browser itself counts each click, each text typed, and each choice of files or from a list.
COUNTING = """
for (const name of ["click", "input"]) addEventListener(name, (event) => {
  const twice = name === "input" && event.target.matches("[type=checkbox]");
  const synthetic = name === "click" && !event.isTrusted;
  if (!twice && !synthetic) sessionStorage.steps = Number(sessionStorage.steps ?? 0) + 1;
}, true);
"""


def files_of(*folders):
    return [path for folder in folders for path in sorted((CASES / folder).iterdir())]


@contextmanager
def serving_here(folder, scratch):
    """Serves the page from this process, where the libraries are loaded already."""
    site = Site(folder, 0, scratch, scratch / "keys")
    server = make_server("127.0.0.1", 0, None, threaded=True)
    site.port = server.port
    server.app = create_app(site)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{site.port}/?token={site.token}"
    finally:
        server.shutdown()


class Engineer(Visitor):
    @property
    def steps_taken(self):
        return self.page.evaluate("Number(sessionStorage.steps ?? 0)")

    @property
    def main(self):
        return self.page.locator("main")

    def drop(self, files, log="failures"):
        self.choose_file(self.page.get_by_label(self.say(f"books.drop.{log}")), files)
        expect(self.page.locator("article.arrival")).to_have_count(len(files))

    def take(self, files, log="failures", look=None):
        self.drop(files, log)
        # A guess is never ticked for the user. Those of these books are all right.
        guesses = self.page.locator("input[name^=guess]:not(:checked)")
        while guesses.count():
            guesses.first.click()
            self.settle()
        if look:
            self.look(look)
        self.press("delivery.accept")
        expect(self.page.locator("#next-step")).to_be_visible()

    def take_errors(self, quarter):
        self.take([CASES / "year" / f"{quarter}-other" / "Грешки на дежурните.xlsx"], "errors")

    def expect_next(self, step, **args):
        expect(self.page.locator("#next-step")).to_contain_text(
            self.say(f"home.step.{step}", **args)
        )

    def sign_return(self):
        self.press("home.sign")
        expect(self.main).to_contain_text(self.say("home.confirmed"))

    def make_report(self, button="run.start", **args):
        self.press(button, **args)
        expect(self.page.locator("[data-waiting]")).to_have_count(0)
        expect(self.page.get_by_role("link", name=self.say("run.read"))).to_be_visible()

    def seal(self, name, reason=None):
        if reason:
            self.field("issue.reason").fill(reason)
        self.field("issue.passphrase").fill(PASSPHRASE)
        self.press("issue.seal")
        expect(self.page.locator("[data-waiting]")).to_have_count(0)
        assert self.say("issue.sealed", name=name) in self.main.inner_text()

    def answer_row(self, text, button, new=None):
        cell = self.page.locator(f"input[value='{text}']")
        card = (self.page.locator("article", has=cell) if new else self.question(text)).first
        if new:
            card.locator(f"input[value='{text}']:visible").fill(new)
        self.field("row.reason", card).fill(self.types.reason)
        self.field("row.author", card).fill(self.types.author)
        self.press(button, card)

    def make_key(self):
        self.field("issue.key_name").fill(self.types.author)
        self.field("issue.new_passphrase").fill(PASSPHRASE)
        self.field("issue.passphrase_again").fill(PASSPHRASE)
        self.press("issue.make_key")

    def state_targets(self):
        self.step("assumptions")
        self.field("setting.thr_per_h").fill("1e-4")
        self.field("setting.availability").fill("99%")
        for name, value in (("failure_safe_share", "99%"), ("error_safe_share", "99%")):
            self.page.get_by_label(self.say(f"assumption.{name}"), exact=True).fill(value)
        self.press("save")
