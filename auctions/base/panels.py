from collections.abc import Sequence
from decimal import Decimal

from auctions.base.modelling import ZoneTerms
from auctions.base.models import Auction
from auctions.clearing.curves import Curve
from portal.numbers import to_decimal, to_mw
from portal.vocabulary import ZoneKind
from portal.web.blocks import Grid
from portal.web.templatetags import figures

_KINDS: dict[str, str] = {
    ZoneKind.REST_OF_POOL: "Not constrained",
    ZoneKind.IMPORT: "Import-constrained",
    ZoneKind.EXPORT: "Export-constrained",
}


def mw_or_blank(mw: Decimal | None) -> str:
    return "" if mw is None else figures.mw(mw)


def points_of(curve: Curve) -> list[tuple[Decimal, Decimal]]:
    return [(to_mw(mw), to_decimal(price, 3)) for mw, price in curve.points]


def prices_grid(auction: Auction) -> Grid:
    areas = [area for area in auction.areas.all() if area.capacity_mw or not area.is_interface]
    rows = [
        [f"{area.name}{' (interface)' * area.is_interface}", figures.price(area.price), figures.mw(area.capacity_mw)]
        for area in areas
    ]
    note = "A zone's MW include its interfaces." if any(area.is_interface for area in areas) else ""
    return Grid("Clearing prices", ["Capacity Zone", "$/kW-month", "Obligated (MW)"], rows, [1, 2], note)


def terms_grids(auction: Auction, zones: Sequence[ZoneTerms]) -> list[Grid]:
    points = sorted(auction.curve_points.all(), key=lambda point: (point.zone, point.mw, -point.price))
    curved = {point.zone for point in points}
    limits = [
        [zone.name, _KINDS[zone.kind], "By its curve" if zone.name in curved else mw_or_blank(zone.limit_mw)]
        for zone in zones
    ]
    curves = [[point.zone or "The system", figures.mw(point.mw), figures.price(point.price)] for point in points]
    ties = [
        [tie.get_interface_display(), figures.mw(tie.import_mw), mw_or_blank(tie.export_mw)]
        for tie in auction.transfer_limits.all()
    ]
    grids = [
        Grid("Capacity Zones", ["Zone", "Kind", "Requirement or limit (MW)"], limits, [2]),
        Grid("Demand curves", ["Curve", "MW", "$/kW-month"], curves, [1, 2]),
        Grid("Interface limits", ["Interface", "Imports (MW)", "Exports (MW)"], ties, [1, 2]),
    ]
    return [grid for grid in grids if grid.rows]
