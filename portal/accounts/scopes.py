"""The parts of the API to which a token can be limited."""

from django.conf import settings
from django.db import models


class Area(models.TextChoices):
    QUALIFICATION = "qualification", "Qualification"
    ASSURANCE = "assurance", "Collateral and deposits"
    AUCTIONS = "auctions", "Auctions"
    BILATERALS = "bilaterals", "Bilaterals and positions"
    LOAD_RESPONSE = "load_response", "Load response"
    SETTLEMENT = "settlement", "Statements, runs, market data and disputes"
    GENERAL = "general", "Resources, the calendar, notices, jobs and the audit trail"
    ACCOUNTS = "accounts", "People, invitations and tokens"


def areas_of(view: object) -> set[Area]:
    if getattr(view, "needs_every_area", False):
        return set(Area)
    module = f"{(getattr(view, 'stands_for', None) or type(view)).__module__}."
    packages = [package for package in settings.API_AREAS if module.startswith(f"{package}.")]
    return {Area(settings.API_AREAS[max(packages, key=len)]) if packages else Area.GENERAL}
