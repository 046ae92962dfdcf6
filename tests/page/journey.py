"""The first-report guide, followed by clicks alone: from an empty folder to a verified bundle.

The tests follow it, and so does the script that takes the guide's pictures.
"""

from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import expect

from faultbook.messages.catalogue import phrase

GUIDE = Path(__file__).parents[2] / "docs" / "first-report"
SCREEN = {"width": 1366, "height": 768}
PASSPHRASE = "девет зелени светофора"
WAIT_MS = 240_000


@dataclass(frozen=True)
class Script:
    """What the user types."""

    organisation: str
    column: str
    quiet_station: str
    author: str
    reason: str
    class_reason: str
    source: str
    share: str


SCRIPTS = {
    "en": Script(
        "Sample Railway",
        "Box 6",
        "Quietfield",
        "Safety office",
        "The paper book says 21 February",
        "Tested: the signal was right",
        "Safety case, 4.2",
        "0.999",
    ),
    "bg": Script(
        "Примерна железница",
        "Графа 6",
        "Безметежно",
        "Отдел по безопасност",
        "В книгата пише 21 февруари",
        "Проверено: показанието е било вярно",
        "Доказателство за безопасност, 4.2",
        "0,999",
    ),
}


class Visitor:
    """Finds each control by the words that a user sees. `look` is called on every screen."""

    def __init__(self, page, language, look):
        self.page, self.language, self.look = page, language, look
        self.types = SCRIPTS[language]
        page.set_default_timeout(WAIT_MS)
        expect.set_options(timeout=WAIT_MS)

    def word(self, key, **args):
        return phrase(key, **args).in_language(self.language)

    def say(self, key, **args):
        return self.word(f"page.{key}", **args)

    def field(self, key, within=None, **args):
        return (within or self.page).get_by_label(self.say(key, **args), exact=True)

    def press(self, key, within=None, **args):
        button = (within or self.page).get_by_role("button", name=self.say(key, **args), exact=True)
        button.click()
        self.settle()

    def follow(self, text, within="main"):
        self.page.locator(within).get_by_role("link", name=text).first.click()
        self.page.wait_for_load_state()

    def step(self, name):
        self.follow(self.say(f"step.{name}"), "nav.steps")

    def settle(self):
        expect(self.page.locator("body[aria-busy]")).to_have_count(0)

    def choose_file(self, control, path):
        with self.page.expect_file_chooser() as chooser:
            control.click()
        chooser.value.set_files(path)

    def download(self, text, folder):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=text).first.click()
        download.value.save_as(path := folder / download.value.suggested_filename)
        return path

    def question(self, text):
        return self.page.locator("article", has_text=text)

    def whole_way(self, downloads):
        self.start()
        self.books()
        self.questions()
        self.assumptions()
        self.run()
        self.verify(*self.issue(downloads))

    def start(self):
        self.field("setting.organisation").fill(self.types.organisation)
        self.field("setting.since").fill("01.01.2025")
        self.look("start")
        self.press("start.make")
        self.look("home-empty")

    def books(self):
        book = GUIDE / f"book.{self.language}.csv"
        self.choose_file(self.page.get_by_label(self.say("books.drop.failures")), book)
        expect(self.page.get_by_role("heading", name=book.name)).to_be_visible()
        self.look("delivery")
        self.press("delivery.accept")
        self.step("books")
        expect(self.page.get_by_text(self.say("books.unread_columns", count=1))).to_be_visible()
        self.look("books")
        self.follow(book.name)
        self.look("book")
        column = self.field("book.read_as", column=self.types.column)
        column.select_option(label=self.word("field.end_time"))
        expect(self.page.get_by_text("08:10 – 10:40")).to_be_visible()
        self.look("book-mapped")

        self.step("assumptions")
        self.follow(self.say("registers.tab"))
        self.follow(self.word("template.title.stations"))
        station = self.page.get_by_label(f"{self.word('template.header.station')} *")
        station.fill(self.types.quiet_station)
        self.press("registers.add")
        self.look("register")

    def questions(self):
        self.step("questions")
        wrong_day = self.question("31.02.2025")
        wrong_day.locator(".marked input:visible").fill("21.02.2025")
        self.field("row.reason", wrong_day).fill(self.types.reason)
        self.field("row.author", wrong_day).fill(self.types.author)
        self.look("questions")
        self.press("row.amend", wrong_day)

        wording = self.question(self.say("remedy.class"))
        self.field("row.reason", wording).fill(self.types.class_reason)
        self.press("row.protective", wording)

        self.look("questions-return")
        self.press("questions.complete", self.question(self.types.quiet_station).first)
        self.follow(self.say("coverage.tab"))
        expect(self.page.locator("tr", has_text=self.types.quiet_station).first).to_contain_text(
            "0 ✓"
        )
        self.look("coverage")
        self.step("home")
        self.look("home")
        self.press("home.sign")
        self.step("questions")
        self.follow(self.say("corrections.tab"))
        self.look("corrections")

    def assumptions(self):
        self.step("assumptions")
        self.field("setting.thr_per_h").fill("1e-5")
        self.field("setting.availability").fill("99%")
        source = self.say("assumptions.source").lower()
        for name, value in (("failure_safe_share", self.types.share), ("error_safe_share", "99%")):
            label = self.say(f"assumption.{name}")
            self.page.get_by_label(label, exact=True).fill(value)
            self.page.get_by_label(f"{label}, {source}").fill(self.types.source)
        self.press("save")
        self.look("assumptions")
        self.follow(self.say("stations.tab"))
        self.field("setting.invented").check()
        self.press("save")
        self.look("stations")
        self.step("questions")
        self.field("assumption.protective_error_rate_per_h").fill("3e-4")
        self.look("questions-assumption")
        self.press("save")
        expect(self.page.get_by_text(self.say("questions.none"))).to_be_visible()

    def run(self):
        self.step("run")
        self.press("run.start")
        self.look("running")
        expect(self.page.get_by_role("link", name=self.say("run.read"))).to_be_visible()
        self.look("run")
        with self.page.context.expect_page() as opened:
            self.page.get_by_role("link", name=self.say("run.read")).click()
        expect(opened.value.locator("body")).to_contain_text(self.types.organisation)
        opened.value.close()

    def issue(self, downloads):
        self.step("issue")
        self.field("issue.key_name").fill(self.types.author)
        self.field("issue.new_passphrase").fill(PASSPHRASE)
        self.field("issue.passphrase_again").fill(PASSPHRASE)
        self.press("issue.make_key")
        self.field("issue.passphrase").fill(PASSPHRASE)
        self.look("seal")
        self.press("issue.seal")
        self.look("sealing")
        expect(self.page.locator(".note.good")).to_be_visible()
        self.look("issue")
        return [
            self.download(self.say(f"issue.{k}"), downloads) for k in ("download", "public_key")
        ]

    def verify(self, bundle, key):
        self.follow(self.say("bundles.title"), "header")
        self.choose_file(self.page.get_by_label(self.say("bundles.bundle")), bundle)
        self.choose_file(self.field("bundles.trust"), key)
        self.look("bundles")
        self.press("bundles.verify")
        expect(self.page.locator("h2.note")).to_be_visible()
        self.look("verified")
