"""Where each market table lives in the database."""

from collections.abc import Mapping
from typing import Any

import polars as pl
from django.db.models import Q

from portal.accounts.models import Organisation
from portal.market.models import ObligationEntry, Period, Resource, Zone
from portal.tables.schema import Table
from qualification.assurance.models import Forfeit
from settlement.files import response_tables as r
from settlement.files import tables as t
from settlement.inputs import models
from settlement.inputs.stores import (
    BulkStore,
    CausedStore,
    GuardedStore,
    LastingStore,
    LedgerStore,
    ParticipantStore,
    ResourceStore,
    Store,
)
from settlement.load_response import models as response

_ENTERED: dict[str, Any] = {"made_by": "entered_at", "refusal": "which was entered in the portal; restore that row"}
STORES = (
    LastingStore(t.PERIODS, Period, {"period": "id"}),
    LastingStore(t.ZONES, Zone, {"zone": "name"}),
    ParticipantStore(t.PARTICIPANTS, Organisation, {"participant": "id"}),
    ResourceStore(t.RESOURCES, Resource, {"resource": "code", "zone": "zone__name"}),
    LedgerStore(t.OBLIGATIONS, ObligationEntry, {"resource": "resource__code"}),
    Store(t.PEAK_LOADS, models.PeakLoad),
    CausedStore(t.LOAD_TRANSFERS, models.LoadTransfer),
    Store(t.HQICC, models.Hqicc),
    Store(t.TRANSFER_RIGHTS, models.TransferRight),
    Store(t.EXPORTS, models.Export),
    Store(t.MONTHLY_PER, models.MonthlyPer),
    BulkStore(t.ENERGY_PRICES, models.EnergyPrice),
    Store(t.SYSTEM_LOADS, models.SystemLoad),
    Store(t.FUEL_PRICES, models.FuelPrice),
    Store(t.SCARCITY, models.Scarcity),
    BulkStore(t.PERFORMANCE, models.Reading),
    CausedStore(t.SCORE_TRANSFERS, models.ScoreTransfer),
    Store(t.SHORTAGE_EVENTS, models.ShortageSpan),
    BulkStore(t.AVAILABILITY, models.Availability),
    Store(t.RESOURCE_STATES, models.ResourceState),
    CausedStore(t.SUPPLEMENTS, models.Supplement),
    Store(t.FORCED_OUTAGES, models.ForcedOutage),
    GuardedStore(t.DEMAND_VALUES, models.DemandValue),
    BulkStore(t.DEMAND_READINGS, models.DemandReading),
    Store(t.CRITICAL_HOURS, models.CriticalHour),
    Store(t.DISPATCH, models.Dispatch),
    GuardedStore(t.FORFEITS, Forfeit, made_by="commitment", refusal="which the portal drew; restore that row"),
    Store(t.LEAD_CHANGES, models.LeadChange),
    Store(t.MULTI_YEAR_AWARDS, models.MultiYearAward),
    Store(t.TRANSMISSION_WAITS, models.TransmissionWait),
    Store(t.RETENTIONS, models.Retention),
    Store(t.NETWORK_LOADS, models.NetworkLoad),
    LastingStore(r.TERMS, response.Terms),
    LastingStore(r.ASSETS, response.Asset, {"asset": "code"}),
    GuardedStore(r.INSTALLATIONS, response.Installation, **_ENTERED),
    GuardedStore(r.CONTRACTS, response.PilotContract, **_ENTERED),
    GuardedStore(r.CURTAILMENTS, response.Curtailment, **_ENTERED),
    GuardedStore(r.EVENTS, response.Event, **_ENTERED | {"made_by": "declared_by"}),
    GuardedStore(r.OFFERS, response.DayAheadOffer, **_ENTERED),
    GuardedStore(
        r.REDUCTIONS, response.Reduction, **_ENTERED | {"refusal": "which the portal measured; correct the meter data"}
    ),
    Store(r.ZONAL_PRICES, response.ZonalPrice),
    Store(r.RESERVE_PRICES, response.ReservePrice),
    Store(r.COST_BASES, response.CostBasis),
)


def store_of(table: Table) -> Store:
    return next(store for store in STORES if store.table is table)


def read_stored(wanted: Mapping[Table, Q]) -> dict[str, pl.DataFrame]:
    """Each table's matching rows, by the table's name."""
    stores = map(store_of, wanted)
    return {store.table.name: store.read(store.stored().filter(wanted[store.table])) for store in stores}
