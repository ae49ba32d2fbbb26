"""One search over projects, Qualified Capacity and the market's resources, each as far as the user may see it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import CharField, Q, Value
from django.db.models.functions import Cast, Concat

from portal.accounts.models import User
from portal.accounts.roles import MARKET_STAFF, PARTICIPANT_ROLES
from portal.market.models import Period, Resource
from portal.vocabulary import ResourceType, choices
from portal.web.matching import in_any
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
_TYPES, _KINDS, _PLACES = dict(TYPES), dict(kinds.Kind.choices), dict(Location.choices)
_PROJECT_STATES, _ENTRY_STATES = dict(Proposal.State.choices), dict(Entry.State.choices)
STATES = list({**_PROJECT_STATES, **_ENTRY_STATES, IN_THE_MARKET: "In the market"}.items())
_Searched = type[Proposal | Entry | Resource]


class Found(NamedTuple):
    what: str
    name: str
    id: str
    period: str
    zone: str
    type: str
    state: str
    summer_mw: Decimal | None
    model: _Searched
    key: int

    @property
    def url(self) -> str:
        return self.model(pk=self.key).get_absolute_url()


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
            shown = (_PLACES.get(found.location, ""), _KINDS[found.kind], _PROJECT_STATES[found.state], found.summer_mw)
            yield Found("Project", str(found), found.code, found.period_id, *shown, Proposal, found.pk)

    def _entries(self) -> Iterator[Found]:
        conditions = {"zone": self._in_zone("location"), "type": Q(type=self.type), "state": Q(state=self.state)}
        brief = Entry.objects.values_list("name", "code", "period", "location", "type", "state", "summer_mw", "pk")
        for name, code, period, at, kind, state, mw, pk in self._matching(brief, ["name", "code"], **conditions):
            shown = (_PLACES.get(at, at), _TYPES[kind], _ENTRY_STATES[state], mw)
            yield Found("Qualified Capacity", name, code, period, *shown, Entry, pk)

    def _resources(self) -> Iterator[Found]:
        if self.state not in ("", IN_THE_MARKET):
            return
        conditions = {"zone": Q(zone__name__icontains=self.zone), "type": Q(type=self.type)}
        brief = Resource.objects.values_list("name", "code", "period", "zone__name", "type", "summer_mw", "pk")
        for name, code, period, zone, kind, mw, pk in self._matching(brief, ["name", "code"], **conditions):
            yield Found("Resource", name, code, period, zone, _TYPES[kind], "In the market", mw, Resource, pk)
