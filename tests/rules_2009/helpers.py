"""A and B each owe 100 MW at $5, so $6,000,000 a year. A short event with nothing available costs $300,000."""

from datetime import datetime, timedelta

from portal.dates import EASTERN, Month
from tests.markets import amounts, settled

YEAR = "2011-06,2012-05"
BASE = {
    "periods": ["2011-12,2009,10,20000"],
    "zones": ["2011-12,ROP,rest_of_pool,5,1000"],
    "participants": ["GEN,Alpha Power", "GEN2,Bravo Power", "LOAD,Charlie Electric"],
    "resources": [
        "2011-12,A,Alder Station,GEN,ROP,generator,500,500",
        "2011-12,B,Birch Station,GEN2,ROP,generator,500,500",
    ],
    "obligations": [f"A,{YEAR},fca,100,5", f"B,{YEAR},fca,100,5"],
    "peak_loads": [f"LOAD,ROP,{YEAR},1000"],
    "monthly_per": [f"{month},ROP,0" for month in Month("2010-06").through(Month("2012-05"))],
}


def settle_2009(month="2011-06", **tables):
    return settled(month, BASE, **tables)


def hours_from(start, count):
    """Eastern hours, each with its offset."""
    first = datetime.fromisoformat(start).replace(tzinfo=EASTERN).timestamp()
    return [datetime.fromtimestamp(first + 3600 * hour, EASTERN).isoformat() for hour in range(count)]


def shortages(*starts, hours=1, a=0, b=100):
    """The tables for events of whole hours, in which A and B have these MW."""
    spans = [hours_from(start, hours + 1) for start in starts]
    return {
        "shortage_events": [f",{span[0]},{span[-1]}" for span in spans],
        "availability": [
            f"{hour},{name},{mw}" for span in spans for hour in span[:-1] for name, mw in (("A", a), ("B", b))
        ],
    }


def daily(first, days, hour=14):
    day = datetime.fromisoformat(first)
    return [f"{day + timedelta(days=later):%Y-%m-%d}T{hour}:00" for later in range(days)]


def penalty(month="2011-06", resource="A", **tables):
    return -amounts(settle_2009(month, **tables), "availability_penalty").get(resource, 0)


def inputs_of(settlement, item, resource):
    [line] = [line for line in settlement.lines if (line.item, line.resource) == (item, resource)]
    return {term.label: term.value for term in line.inputs}


def demand(cso=10, factors="1,1", **types):
    """The tables for demand resources of GEN's, by ID, each with this obligation."""
    return {
        "periods": [f"2011-12,2009,10,20000,{factors},,,15000"],
        "resources": [f"2011-12,{name},Demand {name},GEN,ROP,{kind},20,20" for name, kind in types.items()],
        "obligations": [f"{name},{YEAR},fca,{cso},5" for name in types],
    }
