"""Every page of the route table, in a real browser."""

from urllib.parse import urlsplit

import pytest
from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.test import Client
from playwright.sync_api import sync_playwright

from tests.browsers import launch, violations
from tests.core.routes import ROUTES

pytestmark = pytest.mark.slow

PARTS = 4
SITE = "http://127.0.0.1"
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 740}
SCROLLS_SIDEWAYS = """[...document.querySelectorAll('.sheet:not(:has([rowspan])), .chart')]
    .filter(box => box.scrollWidth > box.clientWidth + 1)
    .map(box => `${box.ariaLabel ?? 'A chart'} scrolls sideways`)"""


def every_page(world, urls, page, part):
    """The HTML of each, as the person whom it serves gets it. A route with no page gives an error page."""
    pages = {"500": render_to_string("500.html")}
    for name in [name for name in ROUTES if not name.startswith("api:")][part::PARTS]:
        route = ROUTES[name]
        client = Client() if route.public else page(getattr(world, route.served or "outsider"))
        answer = client.get(urls[name], follow=True)
        if not answer.streaming and answer.text.startswith("<!DOCTYPE"):
            pages[name] = answer.text
    return pages


@pytest.mark.parametrize("part", range(PARTS))
def test_axe_finds_nothing_and_no_page_is_wider_than_a_phone(world, urls, page, time_machine, part):
    pages, faults = every_page(world, urls, page, part), {}

    def serve(route):
        path = urlsplit(route.request.url).path
        if path.startswith("/static/"):
            route.fulfill(path=finders.find(path.removeprefix("/static/")))
        else:
            route.fulfill(body=pages.get(path[1:], ""), content_type="text/html; charset=utf-8")

    with sync_playwright() as playwright:
        tab = launch(playwright).new_page()
        tab.route("**/*", serve)
        tab.on("pageerror", lambda error: faults.update({tab.url: error.message}))
        for number, name in enumerate(pages):
            tab.set_viewport_size(PHONE)
            tab.goto(f"{SITE}/{name}")
            found = ["too wide"] * tab.evaluate("document.documentElement.scrollWidth > innerWidth")
            found += tab.evaluate(SCROLLS_SIDEWAYS)
            if number % 5:  # every page has the same frame, so one in five is enough for the phone's
                tab.set_viewport_size(DESKTOP)
            if found := found + violations(tab):
                faults[name] = found
    assert faults == {}
    assert len(pages) > 60
