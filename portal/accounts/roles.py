from django.db import models


class Role(models.TextChoices):
    """Each role is a django-guardian permission on the person's own organisation."""

    VIEWER = "viewer", "Viewer"
    MAINTAINER = "maintainer", "Maintainer"
    BIDDER = "bidder", "Bidder"
    SECURITY_ADMINISTRATOR = "security_administrator", "Security administrator"
    REVIEWER = "reviewer", "Reviewer"
    SETTLEMENTS = "settlements", "Settlements"
    CREDIT = "credit", "Credit"
    MARKET_MONITOR = "market_monitor", "Market monitor"
    AUCTION_MANAGER = "auction_manager", "Auction manager"
    AUDITOR = "auditor", "Auditor"
    STAFF_ADMINISTRATOR = "staff_administrator", "Staff administrator"


PARTICIPANT_ROLES = (Role.VIEWER, Role.MAINTAINER, Role.BIDDER, Role.SECURITY_ADMINISTRATOR)
MOST_BIDDERS = 3
STAFF_ROLES = tuple(role for role in Role if role not in PARTICIPANT_ROLES)
# A staff administrator looks after accounts, and sees no market records.
MARKET_STAFF = tuple(role for role in STAFF_ROLES if role != Role.STAFF_ADMINISTRATOR)
QUALIFICATION_STAFF = tuple(role for role in MARKET_STAFF if role != Role.SETTLEMENTS)
QUALIFICATION_READERS = (*PARTICIPANT_ROLES, *QUALIFICATION_STAFF)

DUTIES = {
    Role.VIEWER: "reads the company's records",
    Role.MAINTAINER: "also submits and confirms for the company",
    Role.BIDDER: f"makes the company's offers in auctions; up to {MOST_BIDDERS} people",
    Role.SECURITY_ADMINISTRATOR: "reads the company's records, and invites and removes colleagues",
    Role.REVIEWER: "admits sponsors, qualifies and monitors capacity, and approves bilaterals and auction results",
    Role.SETTLEMENTS: "loads market data, runs each month and issues its statements",
    Role.CREDIT: "keeps collateral and deposits, and reads proposals, bilaterals and statements",
    Role.MARKET_MONITOR: "reviews de-list bids and offer prices, and reads bilaterals and statements",
    Role.AUCTION_MANAGER: "keeps the schedules, and runs the auctions",
    Role.AUDITOR: "reads everything and changes nothing",
    Role.STAFF_ADMINISTRATOR: "invites and removes staff, and invites each company's first security administrator",
}
