"""People with browsers of their own."""

import re

from django.utils.text import slugify
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browsers import violations

# A page's route, and each kind of element on it. Axe is slow, so it checks each of these once.
SHAPE = """location.pathname.replace(/[0-9]+/g, '') + [...new Set(
    [...document.querySelectorAll('main *')].map(e => e.tagName + e.getAttribute('class') + e.getAttribute('type'))
)].sort()"""
_checked_shapes = set()


class Person:
    """Someone with a browser of their own. Each page is checked for errors, and each kind of page with axe."""

    def __init__(self, browser, url, title):
        self.page = browser.new_context(base_url=url).new_page()
        self.errors = []
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.goto("/")
        self.press(re.compile(f"^{title} "))

    def _go(self, role, name, until=None):
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=name, exact=True).first.click()
        if until:
            self.sees(until)
            self.page.wait_for_load_state()
        if (shape := self.page.evaluate(SHAPE)) not in _checked_shapes:
            assert not (found := violations(self.page)), (self.page.url, found)
            _checked_shapes.add(shape)
        assert not self.errors, self.errors

    def follow(self, *names):
        for name in names:
            self._go("link", name)

    def press(self, name):
        self._go("button", name)

    def calculate(self, button):
        """Waits for the job, since its page reloads when it ends."""
        self._go("button", button, until="Worked out at")

    def run_job(self, button):
        """Waits on the job's page, and goes on from there."""
        self._go("button", button, until="Continue")
        self.follow("Continue")

    def answer(self, answers):
        for label, value in answers.items():
            field = (
                self.page.locator("main").get_by_label(label).and_(self.page.locator("input, select, textarea")).first
            )
            if field.evaluate("element => element.tagName") == "SELECT":
                field.select_option(field.locator("option", has_text=value).first.get_attribute("value"))
            else:
                field.fill(value)

    def tick(self, label):
        self.page.get_by_label(label).check()

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text, timeout=60_000)

    def choose(self, question, answer):
        self.page.get_by_role("group", name=question).get_by_role("radio", name=answer).first.check()

    def rows(self, *rows):
        """Fills in a table of answers."""
        for number, cells in enumerate(rows, 1):
            self.answer({f"{column}, row {number}": value for column, value in cells.items()})

    def upload(self, *labels):
        for label in labels:
            name = f"{slugify(label)}.pdf"
            self.page.get_by_label(label).set_input_files(
                {"name": name, "mimeType": "application/pdf", "buffer": b"%PDF"}
            )
            self.sees(name)

    def complete(self, section, answers=None, documents=(), choices=None, rows=()):
        expect(self.page.get_by_role("heading", level=1)).to_contain_text(section)
        self.answer(answers or {})
        for question, answer in (choices or {}).items():
            self.choose(question, answer)
        self.rows(*rows)
        self.upload(*documents)
        self.press("Save and continue")

    def read_pdf(self, link):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=link).click()
        return " ".join(PdfReader(download.value.path()).pages[0].extract_text().split())

    def waits_for(self, text):
        """For what the worker does after the clock has moved."""
        for _ in range(120):
            if text in self.page.locator("main").inner_text():
                break
            self.page.wait_for_timeout(500)
            self.page.reload()
        self.sees(text)

    def post_cash(self, amount, accepted_by):
        self.follow("Financial assurance", "Post collateral")
        self.tick("Cash deposit")
        self.press("Start a draft")
        self.complete("Terms", {"Amount": amount, "Wire reference": "FW-2291"})
        self.follow("Submit")
        self.press("Submit")
        accepted_by.follow("Review queue", f"Cash deposit of {amount}.00", "Accept")
        accepted_by.press("Accept")

    def run_month(self, month):
        """For settlements staff. The schedule may have started the same run a moment before."""
        self.follow("Settlement runs", "Start a run")
        self.answer({"Month": month.name})
        self.calculate("Check the month")
        self.page.get_by_role("button", name="Start the run").click()
        self.sees(re.compile(r"Ready for review.*Balance\s*\$0\.00", re.DOTALL))
        if self.page.get_by_role("link", name="Sign off").count():
            self.follow("Sign off")
            self.press("Sign off")
        return self.page.title().split(" · ")[0]

    def issue(self, run, button="Issue statements"):
        self.follow("Home", run, button)
        for box in self.page.get_by_role("checkbox").all():
            box.check()
        self.press(button)
        self.sees("Issued by")

    def move_clock(self, day):
        self.follow("Move the clock")
        self.answer({"Move the clock to": f"{day}T12:00"})
        self.press("Move the clock")
