"""Follows one person's links, to find the slowest address of every route."""

import re
import time
from collections import defaultdict, deque
from collections.abc import Iterator
from html import unescape
from typing import NamedTuple

import requests

# A page's cost depends on its record's kind and state, so several of each route are tried.
ADDRESSES = 6
# A first request also compiles templates and plans statements, so one that takes this long is made again.
SLOW_MILLISECONDS = 50
WORDS = ("unit", "company", "wind", "p0001", "nonsense", "12", "zq", "3", "q")
_NOT_PAGES = re.compile(r"export=|/(export|csv|pdf|xlsx)/$|/accounts/|/static/|/api/v1/(docs|schema)|^/notices/\d")


class Visit(NamedTuple):
    milliseconds: float
    path: str


class Visitor:
    def __init__(self, url: str, session_key: str) -> None:
        self.url, self._session = url, requests.Session()
        self._session.trust_env, self._session.cookies["sessionid"] = False, session_key

    def get(self, path: str) -> requests.Response:
        return self._session.get(self.url + path, timeout=300, allow_redirects=False)

    def milliseconds(self, path: str) -> float:
        start = time.perf_counter()
        self.get(path)
        return (time.perf_counter() - start) * 1000


def _route(path: str) -> str:
    without_keys = re.sub(r"/[^/]*\d[^/]*(?<!/v1)(?=/)", "/#", path.partition("?")[0])
    return re.sub(r"/(move|moves|sections)/\w+", r"/\1/…", without_keys)


def _links(visitor: Visitor, path: str, answer: requests.Response) -> Iterator[str]:
    if path == "/api/v1/":
        return (address.removeprefix(visitor.url) for address in answer.json().values())
    return map(unescape, re.findall(r'href="(/[^"?#]*)"', answer.text))


def _list_queries(path: str, text: str) -> list[str]:
    """Every way that a list offers to sort and filter it, and its last page."""
    words = [f"q={word}" for word in WORDS]
    if path.startswith("/api/"):
        return ["page=last", *words] if '"next":"http' in text else []
    columns = re.findall(r'href="\?sort=-?(\w+)"', text)
    choices = re.findall(r'<select name="(\w+)".*?value="([^"]+)"', text, re.DOTALL)
    sorts = (f"sort={sign}{column}" for column in columns for sign in ("", "-"))
    if not columns:
        return words if 'id="id_q"' in text else []
    return ["page=1000000", *sorts, *words, *map("=".join, choices)]


def crawl(visitor: Visitor, starts: list[str], *, sorts: bool, within: str = "/") -> dict[str, Visit]:
    """Each start is a route of its own. With `sorts`, a list's other views together count as one more."""
    waiting = deque((path, path) for path in starts)
    tried: dict[str, set[str]] = defaultdict(set)
    slowest: dict[str, Visit] = {}
    while waiting:
        route, path = waiting.popleft()
        is_plain = "?" not in path
        if path in tried[route] or (is_plain and len(tried[route]) >= ADDRESSES) or _NOT_PAGES.search(path):
            continue
        tried[route].add(path)
        answer = visitor.get(path)
        assert answer.status_code < 500, path
        if answer.status_code != 200 or "Content-Disposition" in answer.headers:
            continue
        waiting += ((_route(link), link) for link in _links(visitor, path, answer) if link.startswith(within))
        if sorts and is_plain and len(tried[route]) == 1:
            waiting += ((f"{route}?", f"{path}?{query}") for query in _list_queries(path, answer.text))
        took = answer.elapsed.total_seconds() * 1000
        visit = Visit(visitor.milliseconds(path) if took > SLOW_MILLISECONDS else took, path)
        slowest[route] = max(visit, slowest.get(route, visit))
    return slowest
