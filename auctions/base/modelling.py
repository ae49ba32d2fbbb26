"""An auction's curves and limits: their checks, and their form for the engine."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from auctions.base.models import Auction, CurvePoint
from auctions.clearing import auction as engine
from auctions.clearing.curves import Curve
from portal.errors import Refusal
from portal.numbers import Fraction
from portal.vocabulary import ZoneKind
from portal.web.templatetags import figures

SYSTEM = ""


class ZoneTerms(NamedTuple):
    name: str
    kind: str
    # Its Local Sourcing Requirement or Maximum Capacity Limit.
    limit_mw: Decimal | None = None


def _points_by_zone(auction: Auction) -> dict[str, list[CurvePoint]]:
    points = defaultdict(list)
    for point in sorted(auction.curve_points.all(), key=lambda point: (point.mw, -point.price)):
        points[point.zone].append(point)
    return points


def _curve_faults(auction: Auction, zones: Sequence[ZoneTerms]) -> Iterator[str]:
    kinds = {zone.name: zone.kind for zone in zones if zone.kind != ZoneKind.REST_OF_POOL}
    for zone, points in _points_by_zone(auction).items():
        curve, first, last = f"The curve of {zone or 'the system'}", points[0].price, points[-1].price
        if zone and zone not in kinds:
            yield f"{zone} is not a constrained zone of this auction. Those are: {', '.join(kinds) or 'none'}."
        elif rise := next((right for left, right in pairwise(points) if right.price > left.price), None):
            yield f"{curve} rises at {figures.mw(rise.mw)} MW, and a demand curve can only fall."
        elif kinds.get(zone) == ZoneKind.EXPORT and first:
            yield f"{curve} must start at a price of zero, and fall from there (III.13.2.2.3)."
        elif kinds.get(zone) != ZoneKind.EXPORT and (last or not first):
            yield f"{curve} must fall to a price of zero at its last point (III.13.2.2)."
        elif first > auction.starting_price:
            yield f"{curve} passes the starting price of {figures.price(auction.starting_price)} (III.13.2.2)."


def check_terms(auction: Auction, zones: Sequence[ZoneTerms]) -> None:
    if faults := list(_curve_faults(auction, zones)):
        raise Refusal({"curve_points": faults})
    listed = Counter(limit.get_interface_display() for limit in auction.transfer_limits.all())
    if repeated := [name for name, count in listed.items() if count > 1]:
        raise Refusal({"transfer_limits": f"{repeated[0]} is there twice."})


def engine_model(auction: Auction, zones: Sequence[ZoneTerms], zone_of: Mapping[str, str]) -> engine.Auction:
    """With no offers and nothing held. `zone_of` places each interface."""
    curves = {
        zone: Curve(tuple((Fraction(point.mw), Fraction(point.price)) for point in points))
        for zone, points in _points_by_zone(auction).items()
    }

    def modelled(zone: ZoneTerms) -> engine.Zone:
        limit = None if zone.limit_mw is None or zone.name in curves else Fraction(zone.limit_mw)
        return engine.Zone(
            zone.name,
            ZoneKind(zone.kind),
            minimum_mw=limit if zone.kind == ZoneKind.IMPORT else None,
            maximum_mw=limit if zone.kind == ZoneKind.EXPORT else None,
            curve=curves.get(zone.name),
        )

    return engine.Auction(
        zones=[modelled(zone) for zone in zones],
        offers=[],
        curve=curves.get(SYSTEM),
        interfaces=[
            engine.Interface(limit.get_interface_display(), zone_of[limit.interface], Fraction(limit.import_mw))
            for limit in auction.transfer_limits.all()
        ],
        starting_price=Fraction(auction.starting_price),
    )
