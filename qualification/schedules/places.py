"""Where capacity can be, and what it can be made of."""

from django.db import models

from portal.vocabulary import LoadZone, label


class Location(models.TextChoices):
    """A Load Zone, or an interface with another Control Area."""

    ME = LoadZone.ME.value, label(LoadZone.ME)
    NH = LoadZone.NH.value, label(LoadZone.NH)
    VT = LoadZone.VT.value, label(LoadZone.VT)
    CT = LoadZone.CT.value, label(LoadZone.CT)
    RI = LoadZone.RI.value, label(LoadZone.RI)
    SEMA = LoadZone.SEMA.value, label(LoadZone.SEMA)
    WCMA = LoadZone.WCMA.value, label(LoadZone.WCMA)
    NEMA = LoadZone.NEMA.value, label(LoadZone.NEMA)
    NEW_YORK_AC = "new_york_ac", "New York AC ties"
    CROSS_SOUND = "cross_sound", "Cross-Sound Cable"
    PHASE_II = "phase_ii", "Phase I/II"
    HIGHGATE = "highgate", "Highgate"
    NEW_BRUNSWICK = "new_brunswick", "New Brunswick ties"
    ELECTIVE_UPGRADE = "elective_upgrade", "An Elective Transmission Upgrade"


LOAD_ZONES, INTERFACES = Location.choices[:8], Location.choices[8:]


class Technology(models.TextChoices):
    COMBINED_CYCLE = "combined_cycle", "Combined cycle"
    COMBUSTION_TURBINE = "combustion_turbine", "Combustion turbine"
    ONSHORE_WIND = "onshore_wind", "Onshore wind"
    OFFSHORE_WIND = "offshore_wind", "Offshore wind"
    SOLAR = "solar"
    HYDRO = "hydro"
    STORAGE = "storage"
    OTHER = "other"


class Measure(models.TextChoices):
    ENERGY_EFFICIENCY = "energy_efficiency", "Energy efficiency"
    LOAD_MANAGEMENT = "load_management", "Load management"
    DISTRIBUTED_GENERATION = "distributed_generation", "Distributed generation"
    MIXED = "mixed", "More than one of these"


IMPORTS = "import"
# What an Offer Review Trigger Price may be set for.
OFFER_TYPES = [*Technology.choices, *Measure.choices[:-1], (IMPORTS, "Import")]

# How many periods after its first a new resource may keep its obligation and price (III.13.1.1.2.2.4).
MOST_LATER_PERIODS = 6
