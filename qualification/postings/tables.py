"""What each posting and filing holds. Only `confidential_filings` may show the price of a de-list bid."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from decimal import Decimal

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf

from portal.market.models import Period
from portal.vocabulary import ResourceType, ZoneKind, label
from portal.web.blocks import Grid
from portal.web.templatetags import figures
from portal.workflow.submissions import CompanyRecordQuerySet
from qualification.delists.kinds import EXPORTS, FOR_GOOD, STATIC
from qualification.delists.kinds import Kind as BidKind
from qualification.delists.models import Bid
from qualification.entries.curves import curve_in_words, from_json
from qualification.entries.models import Entry
from qualification.offers.capacity import fca_capacity
from qualification.postings.models import Posting
from qualification.proposals.kinds import Kind as ProposalKind
from qualification.proposals.models import Proposal

Cell = str | int | Decimal
WHOLE = slice(None)
_OF_A_PRICED_BID = ("entry__name", "kind", "state", "election", "submitted_pairs", "final_pairs")


def _grid(title: str, section: str, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Grid:
    """The rows are sorted by what they show, so that their order gives nothing else away."""
    listed = sorted(rows)  # type: ignore[type-var]
    numbers = [n for n, cell in enumerate(listed[0] if listed else ()) if not isinstance(cell, str)]
    texts = [[figures.mw(cell) if isinstance(cell, Decimal) else str(cell) for cell in row] for row in listed]
    return Grid(title, headings, texts, numbers, section)


def _totals(rows: Iterable[tuple[tuple[str, ...], Decimal]]) -> list[list[Cell]]:
    totals: dict[tuple[str, ...], Decimal] = defaultdict(Decimal)
    for key, mw in rows:
        totals[key] += mw
    return [[*key, mw] for key, mw in totals.items()]


def _bids(period: Period, kinds: Collection[str], states: Collection[str] = Bid.LIVE) -> QuerySet[Bid]:
    bids: QuerySet[Bid] = Bid.objects.filter(period=period, kind__in=kinds, state__in=states)
    return bids.select_related("company", "entry").prefetch_related("pairs")


def _decided(period: Period) -> CompanyRecordQuerySet:
    states = [*Proposal.ACCEPTED, Proposal.State.CLOSED, Proposal.State.REJECTED]
    return Proposal.objects.filter(period=period, state__in=states)


def _offered(entry: Entry) -> Decimal:
    return fca_capacity(entry)[0] if entry.fca_mw is None else entry.fca_mw


def _retirements(period: Period) -> list[Grid]:
    rows = _totals(
        ((bid.get_kind_display(), bid.entry.get_location_display()), bid.mw) for bid in _bids(period, FOR_GOOD)
    )
    return [_grid("Totals", "III.13.1.8(e)", ["Kind", "Load Zone or interface", "MW"], rows)]


def _bidders(period: Period) -> list[Grid]:
    bids = [*_bids(period, [*STATIC, *EXPORTS], Bid.PENDING), *_reviewed(period)]
    counts = Counter((bid.company.name, bid.get_kind_display()) for bid in bids)
    return [
        _grid(
            "Bidders", "III.13.1.8(f)", ["Lead participant", "Kind", "Bids"], ([*key, n] for key, n in counts.items())
        )
    ]


def _filing(period: Period) -> list[Grid]:
    schedule, zones = period.schedule, period.schedule.zones_by_location()
    entries = [
        (entry, zones[entry.location].name, _offered(entry)) for entry in period.entries.standing().with_details()
    ]
    limits = {zone.name: figures.mw(zone.limit_mw) for zone in schedule.zones.all()}
    zone_rows: list[list[Cell]] = [
        [
            name,
            label(ZoneKind(kind)),
            sum((mw for e, zone, mw in entries if zone == name and not e.is_new), Decimal(0)),
            limits.get(name, ""),
        ]
        for name, kind in schedule.capacity_zones()
    ]
    kept_out = [proposal for proposal in _decided(period).with_details() if proposal.is_kept_out]
    totals = [(("New resources",), mw) for entry, _, mw in entries if entry.is_new]
    totals += [((bid.get_kind_display(),), bid.mw) for bid in _bids(period, BidKind.values)]
    section = "III.13.8.1(c)"
    return [
        _grid(
            "Capacity Zones",
            f"{section}(i), (iv)",
            ["Zone", "Kind", "Existing MW", "Local Sourcing Requirement or Maximum Capacity Limit (MW)"],
            zone_rows,
        ),
        _grid(
            "Interface limits",
            f"{section}(ii)",
            ["Interface", "MW"],
            ([row.name, row.limit_mw] for row in schedule.interface_limits.all()),
        ),
        _grid(
            "Transmission lines in service",
            f"{section}(iii)",
            ["Line", "Status"],
            ([row.name, row.get_status_display()] for row in schedule.lines.all()),
        ),
        _grid(
            "Rejected for overlapping impacts",
            section,
            ["Project", "Constraint"],
            ([str(p), p.overlap] for p in kept_out),
        ),
        _grid("New capacity and de-list bids", f"{section}(x)", ["Total of", "MW"], _totals(totals)),
        _grid(
            "Existing resources",
            f"{section}(ix)",
            ["Resource", "ID", "Type", "Capacity Zone", "Qualified MW"],
            ([e.name, e.code, e.get_type_display(), zone, mw] for e, zone, mw in entries if not e.is_new),
        ),
    ]


def _new_resources(period: Period, part: slice = WHOLE) -> list[Grid]:
    """Thousands may be listed, and a whole proposal has over a hundred answers."""
    named = (
        _decided(period).annotate(title=Coalesce(NullIf("name", Value("")), "project__name")).order_by("title", "pk")
    )
    kinds = dict(ProposalKind.choices)
    outcomes = (
        [title, kinds[kind], "Accepted" if entry else "Rejected"]
        for title, kind, entry in named.values_list("title", "kind", "entry")[part]
    )
    reviewed = named.filter(wants_low_offer=True).exclude(offer_reviewed_at=None)
    floors = (
        [title, figures.price(floor), finding]
        for title, floor, finding in reviewed.values_list("title", "monitor_floor", "monitor_explanation")[part]
    )
    return [
        _grid("New resources", "III.13.8.1(c)(vi)", ["Project", "Kind", "Outcome"], outcomes),
        _grid(
            "Requests for a lower offer price",
            "III.13.8.1(c)(vii)",
            ["Project", "Floor ($/kW-month)", "Finding"],
            floors,
        ),
    ]


def _outcome(bid: Bid) -> str:
    if bid.state == Bid.State.REJECTED:
        return "Rejected"
    return "Price set by the monitor" if bid.was_mitigated else "Accepted"


def _reviewed(period: Period) -> QuerySet[Bid]:
    bids = _bids(period, [*STATIC, *EXPORTS], Bid.State.values)
    return bids.filter(Q(determined_at__isnull=False) | Q(state=Bid.State.REJECTED))


def _leaving(period: Period) -> QuerySet[Bid]:
    return _bids(period, FOR_GOOD, [*Bid.LIVE, Bid.State.REJECTED])


def _after_auction(period: Period) -> list[Grid]:
    place = "Load Zone or interface"
    imports = period.entries.standing().filter(is_new=True, type=ResourceType.IMPORT).with_details()
    return [
        _grid(
            "Permanent and retirement de-list bids",
            "III.13.1.8(a)",
            ["Resource", "Kind", place, "MW"],
            (
                [bid.entry.name, bid.get_kind_display(), bid.entry.get_location_display(), bid.mw]
                for bid in _bids(period, FOR_GOOD)
            ),
        ),
        _grid(
            "Static de-list bids",
            "III.13.1.8(b)",
            [place, "MW"],
            ([bid.entry.get_location_display(), bid.mw] for bid in _bids(period, STATIC)),
        ),
        _grid(
            "Export bids",
            "III.13.1.8(c)",
            ["Submitter", "Kind", "Interface", "MW"],
            (
                [bid.company.name, bid.get_kind_display(), bid.get_interface_display(), bid.mw]
                for bid in _bids(period, EXPORTS)
            ),
        ),
        _grid(
            "New imports",
            "III.13.1.8(d)",
            ["Submitter", "Interface", "MW"],
            ([e.company.name, e.get_location_display(), _offered(e)] for e in imports),
        ),
        *_new_resources(period),
        _grid(
            "The monitor's determinations on bids",
            "III.13.8.1(c)(viii)",
            ["Kind", place, "Outcome"],
            ([bid.get_kind_display(), bid.entry.get_location_display(), _outcome(bid)] for bid in _reviewed(period)),
        ),
    ]


PUBLIC_TABLES: dict[str, Callable[[Period], list[Grid]]] = {
    Posting.Kind.RETIREMENTS: _retirements,
    Posting.Kind.BIDDERS: _bidders,
    Posting.Kind.FILING: _filing,
    Posting.Kind.AFTER_AUCTION: _after_auction,
}


def _priced_row(bid: Bid, reasons: list[str]) -> list[Cell]:
    prices = (curve_in_words(from_json(pairs)) for pairs in (bid.submitted_pairs, bid.final_pairs))
    outcome = ". ".join(filter(None, [bid.get_state_display(), bid.get_election_display()]))
    return [bid.entry.name, bid.get_kind_display(), *prices, outcome, "\n".join(reasons)]


def _priced_rows(bids: QuerySet[Bid], part: slice) -> Iterator[list[Cell]]:
    brief = bids.select_related(None).prefetch_related(None).select_related("entry").only(*_OF_A_PRICED_BID)
    shown, reasons = list(brief.order_by("entry__name", "pk")[part]), defaultdict(list)
    decided = Bid.objects.filter(pk__in=[bid.pk for bid in shown], decisions__move__in=["determine", "reject"])
    for key, reason in decided.order_by("decisions__id").values_list("pk", "decisions__reason"):
        reasons[key].append(reason)
    return (_priced_row(bid, reasons[bid.pk]) for bid in shown)


def confidential_filings(period: Period, part: slice = WHOLE) -> list[Grid]:
    """`part` picks the same rows of each table."""
    headings = ["Resource", "Kind", "Submitted", "Accepted", "Outcome", "The monitor's reasons"]
    leaving, reviewed = (_priced_rows(bids, part) for bids in (_leaving(period), _reviewed(period)))
    return [
        _grid("Retirement filing", "III.13.8.1(a)", headings, leaving),
        *_new_resources(period, part),
        _grid("Static de-list bids and export bids", "III.13.8.1(c)(viii)", headings, reviewed),
    ]


def longest_filing(period: Period) -> int:
    return max(rows.count() for rows in (_leaving(period), _decided(period), _reviewed(period)))
