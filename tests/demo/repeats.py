"""Finds queries that are made for each row."""

import re
from collections import Counter

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.core.routes import NO_GET, ROUTES

# These are read once for each commitment period that a page touches.
_OF_A_PERIOD = re.compile(r'_qualification_dates|FROM "(market_window|inputs_export|schedules_triggerprice)"')


def _shapes(client, address):
    with CaptureQueriesContext(connection) as queries:
        client.get(address)
    return Counter(re.sub(r"'[^']*'|\d+|, ", "", query["sql"]) for query in queries)


def pages_that_repeat_a_query(client):
    """A query may be repeated for each of the demo's few auctions or periods, and no more."""
    found = {}
    for name, route in ROUTES.items():
        if route.outsider != NO_GET and not route.arguments and not name.startswith(("mfa_", "api:schema")):
            shapes = _shapes(client, reverse(name) + route.query)
            found |= {(name, shape): count for shape, count in shapes.items() if count > 5}
    return found


def api_lists_that_query_more_for_more_rows(client):
    """Even two rows show it."""
    found = {}
    for address in client.get("/api/v1/").json().values():
        one, every = (_shapes(client, f"{address}?page_size={size}") for size in (1, 1000))
        grown = (shape for shape, count in every.items() if count > max(one[shape], 1))
        found |= {(address, shape): every[shape] for shape in grown if not _OF_A_PERIOD.search(shape)}
    return found
