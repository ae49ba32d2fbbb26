"""A resource has a row, with its limits, for each auction. A owes 100 of its 120 MW in summer and 130 in winter."""

from datetime import date

import pytest

from portal import clock
from portal.market.outages import record_outage
from tests.queries import queries_made
from tests.world import JUNE

pytestmark = pytest.mark.slow


def test_more_auctions_cost_no_more_queries_and_each_has_its_own_limits(desk, world, api):
    def listed():
        rows = client.get("/api/v1/reconfiguration-resources/").json()["results"]
        return {row["auction"]: (row["may_offer"]["mw"], row["may_bid"]["mw"]) for row in rows}

    client, auctions = api(world.seller), []
    desk.open("monthly", JUNE)
    desk.place("A", ("demand", 10, 3))
    desk.place("B", ("supply", 10, 1))
    desk.traded()
    auctions.append(desk.auction.pk)
    day = date(2023, 8, 31)
    record_outage(actor=world.reviewer, resource="A", first_day=day, last_day=day, now=clock.now())
    queries_at_first = queries_made(listed)
    for later in range(1, 5):
        desk.open("monthly", JUNE.plus(later))
        auctions.append(desk.auction.pk)
    queries, limits = queries_made(listed), listed()
    assert queries == queries_at_first
    # June as it was before its own auction, August with its outage, and October in winter.
    assert [limits[key] for key in auctions] == [(f"{mw}.000", "100.000") for mw in (20, 20, 0, 20, 30)]
