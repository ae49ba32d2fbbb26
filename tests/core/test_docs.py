import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]

FENCED = re.compile(r"^ *(`{3,}|~{3,}).*?^ *\1", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"`[^`\n]*`")
# The target of an inline link or image, or of a reference's definition.
TARGET = re.compile(r"(?:\]\(|^\[[^\]^]+\]: +)<?([^\s)>]+)", re.MULTILINE)
HEADING = re.compile(r"^#{1,6} +(.+?)[ #]*$", re.MULTILINE)


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them: a repeated heading takes -1, -2 and so on."""
    titles = (re.sub(r"\]\([^)]*\)", "", title).lower() for title in HEADING.findall(prose(page)))
    slugs = Counter(re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles)
    return {f"{slug}-{repeat}" if repeat else slug for slug, count in slugs.items() for repeat in range(count)}


def broken_links(page, root):
    for link in TARGET.findall(CODE_SPAN.sub("", prose(page))):
        url = urlsplit(link)
        if url.scheme or url.netloc:
            continue
        target = (page.parent / unquote(url.path) if url.path else page).resolve()
        # A file beside the repository may exist here, but does not in a fresh clone.
        if not (target.is_relative_to(root.resolve()) and target.exists()):
            yield f"{link}: no such file"
        elif url.fragment and target.suffix == ".md" and unquote(url.fragment) not in anchors(target):
            yield f"{link}: no such heading"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_reaches_its_file_and_heading(page):
    assert list(broken_links(page, ROOT)) == []


def test_broken_links_are_found_and_examples_are_passed_over(tmp_path):
    (tmp_path / "outside.md").touch()
    page = tmp_path / "repository/page.md"
    page.parent.mkdir()
    page.write_text(
        "# The ISO's `fcm` [rules](page.md)\n## Twice\n## Twice\n"
        "[a](#the-isos-fcm-rules) [b](page.md#twice-1) [c](https://example.com/gone.md) `[d](gone.md)`\n"
        "```sh\n# Comment\n[e](gone.md)\n```\n"
        "[`f`](gone.py) [g](#comment) [h](../outside.md)\n\n[i]: page.md#twice-2\n"
    )
    assert list(broken_links(page, page.parent)) == [
        "gone.py: no such file",
        "#comment: no such heading",
        "../outside.md: no such file",
        "page.md#twice-2: no such heading",
    ]
