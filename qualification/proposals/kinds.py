from decimal import Decimal

from django.db import models


class Kind(models.TextChoices):
    GENERATOR = "generator", "New generator"
    INTERMITTENT = "intermittent", "New intermittent generator"
    EXPANSION = "expansion", "Large expansion"
    REPOWERING = "repowering", "Repowering"
    ENVIRONMENTAL = "environmental", "Environmental compliance"
    INCREMENTAL = "incremental", "Incremental capacity"
    REESTABLISHED = "reestablished", "Re-established capacity"
    IMPORT = "import", "Import"
    ACTIVE_DEMAND = "active_demand", "Active demand"
    ON_PEAK_DEMAND = "on_peak_demand", "On-peak demand"
    SEASONAL_PEAK_DEMAND = "seasonal_peak_demand", "Seasonal peak demand"


# An existing resource takes part as new in whole, or only in what is added to it.
WHOLE = (Kind.EXPANSION, Kind.REPOWERING, Kind.ENVIRONMENTAL)
ADDED = (Kind.INCREMENTAL, Kind.REESTABLISHED)
GENERATORS = (Kind.GENERATOR, Kind.INTERMITTENT, *WHOLE, *ADDED)
PASSIVE_DEMAND = (Kind.ON_PEAK_DEMAND, Kind.SEASONAL_PEAK_DEMAND)
DEMAND = (Kind.ACTIVE_DEMAND, *PASSIVE_DEMAND)

# From this size at one site, a demand project is planned like a generator (III.13.1.4.1.1.2.4).
LARGE_SITE_MW = Decimal(5)

MEANINGS: dict[str, str] = {
    Kind.GENERATOR: "a plant or battery that has never cleared an auction",
    Kind.INTERMITTENT: "wind, solar or run-of-river hydro that has never cleared",
    Kind.EXPANSION: "an existing resource grows by more than both 20% and 40 MW",
    Kind.REPOWERING: "at least $200 per kW, indexed, is invested in a whole existing resource",
    Kind.ENVIRONMENTAL: "at least $100 per kW, indexed, is invested to meet regulations or permits",
    Kind.INCREMENTAL: "an existing resource grows by over 2%, and by no more than 20% or 40 MW",
    Kind.REESTABLISHED: "capacity that has been de-rated for three years comes back",
    Kind.IMPORT: "capacity from another Control Area",
    Kind.ACTIVE_DEMAND: "load that reduces when the ISO dispatches it",
    Kind.ON_PEAK_DEMAND: "measures that save in set hours of summer and winter",
    Kind.SEASONAL_PEAK_DEMAND: "measures that save when the system nears its peak",
}
