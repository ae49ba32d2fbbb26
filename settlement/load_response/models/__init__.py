from settlement.load_response.models.assets import (
    Asset,
    Curtailment,
    DayAheadOffer,
    Installation,
    MeterDay,
    PilotContract,
    Reduction,
)
from settlement.load_response.models.programme import CostBasis, Event, ReservePrice, Terms, ZonalPrice
from settlement.load_response.models.requests import Customer, Enrolment, PilotOffer

__all__ = [
    "Asset",
    "CostBasis",
    "Curtailment",
    "Customer",
    "DayAheadOffer",
    "Enrolment",
    "Event",
    "Installation",
    "MeterDay",
    "PilotContract",
    "PilotOffer",
    "Reduction",
    "ReservePrice",
    "Terms",
    "ZonalPrice",
]
