"""One search over projects, Qualified Capacity and the market's resources, each as far as the user may see it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db.models import CharField, Q, Value
from django.db.models.functions import Cast, Concat

from portal.accounts.models import User
from portal.accounts.roles import MARKET_STAFF, PARTICIPANT_ROLES
from portal.market.models import Period, Resource
from portal.vocabulary import ResourceType, choices
from portal.web.filters import in_any
from qualification.entries.models import Entry
from qualification.proposals import kinds
from qualification.proposals.models import Proposal
from qualification.schedules.places import Location
from qualification.schedules.selectors import in_zone

SEARCHERS = (*PARTICIPANT_ROLES, *MARKET_STAFF)
MOST_OF_EACH = 200
IN_THE_MARKET = "in_the_market"
_OF_A_PROJECT = ("name", "kind", "state", "period", "load_zone", "interface", "summer_mw", "project", "existing__code")
TYPES = choices(ResourceType)
STATES = list({**dict(Proposal.State.choices), **dict(Entry.State.choices), IN_THE_MARKET: "In the market"}.items())


@dataclass(frozen=True)
class Found:
    what: str
    name: str
    id: str
    period: str
    zone: str
    type: str
    state: str
    summer_mw: Decimal | None
    record: Proposal | Entry | Resource

    @property
    def url(self) -> str:
        return self.record.get_absolute_url()


@dataclass
class Search:
    user: User
    q: str = ""
    period: Period | None = None
    zone: str = ""
    type: str = ""
    state: str = ""
    is_cut_short: bool = field(default=False, init=False)

    def results(self) -> list[Found]:
        return [*self._projects(), *self._entries(), *self._resources()]

    def _matching(self, records: Any, names: list[str], **conditions: Q) -> list[Any]:
        """Each of `conditions` applies if the search has a value of its name."""
        conditions["q"] = in_any(names, self.q)
        conditions["period"] = Q(period=self.period)
        wanted = [condition for name, condition in conditions.items() if getattr(self, name)]
        found = list(records.visible_to(self.user).filter(*wanted)[: MOST_OF_EACH + 1])
        self.is_cut_short |= len(found) > MOST_OF_EACH
        return found[:MOST_OF_EACH]

    def _in_zone(self, *fields: str) -> Q:
        return in_zone(self.zone, *fields) if self.zone else Q()

    def _projects(self) -> Iterator[Found]:
        brief = Proposal.objects.select_related("project", "existing").only(*_OF_A_PROJECT)
        coded = brief.alias(project_code=Concat(Value("NEW-"), Cast("project", CharField())))
        of_existing = Q(kind__in=[*kinds.WHOLE, *kinds.ADDED]) & Q(existing__type=self.type)
        for found in self._matching(
            coded,
            ["name", "project_code", "existing__code", "asset_id"],
            zone=self._in_zone("load_zone", "interface"),
            type=Q(kind=self.type) | of_existing,
            state=Q(state=self.state),
        ):
            zone = Location(found.location).label if found.location else ""
            shown = (zone, found.get_kind_display(), found.get_state_display(), found.summer_mw)
            yield Found("Project", str(found), found.code, found.period_id, *shown, found)

    def _entries(self) -> Iterator[Found]:
        conditions = {"zone": self._in_zone("location"), "type": Q(type=self.type), "state": Q(state=self.state)}
        for found in self._matching(Entry.objects.all(), ["name", "code"], **conditions):
            shown = (found.get_location_display(), found.get_type_display(), found.get_state_display(), found.summer_mw)
            yield Found("Qualified Capacity", found.name, found.code, found.period_id, *shown, found)

    def _resources(self) -> Iterator[Found]:
        if self.state not in ("", IN_THE_MARKET):
            return
        conditions = {"zone": Q(zone__name__icontains=self.zone), "type": Q(type=self.type)}
        for found in self._matching(Resource.objects.select_related("zone"), ["name", "code"], **conditions):
            shown = (found.zone.name, found.get_type_display(), "In the market", found.summer_mw)
            yield Found("Resource", found.name, found.code, found.period_id, *shown, found)
