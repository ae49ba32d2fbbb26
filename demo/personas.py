"""The demo's people: one click on the sign-in page for each."""

from dataclasses import dataclass

from demo.companies import BUYER, LATE_SPONSOR, LOAD, OUTSIDER, PROVIDER, SELLER, SPONSOR
from portal.accounts.models import ISO
from portal.accounts.roles import Role


@dataclass(frozen=True)
class Persona:
    username: str
    title: str
    organisation: str
    role: Role
    invitation: str
    other_roles: tuple[Role, ...] = ()


PERSONAS = (
    Persona("sponsor", "Project sponsor", SPONSOR, Role.MAINTAINER, "Take a project to its letter"),
    Persona("bidder", "Bidder", SPONSOR, Role.BIDDER, "Make the sponsor's offers in an auction"),
    Persona("late_sponsor", "Late sponsor", LATE_SPONSOR, Role.MAINTAINER, "Send an overdue report", (Role.BIDDER,)),
    Persona("trader", "Trader", SELLER, Role.MAINTAINER, "Make a de-list bid or a bilateral", (Role.BIDDER,)),
    Persona("counterparty", "Counterparty", BUYER, Role.MAINTAINER, "Confirm the trader's offers"),
    Persona("viewer", "Viewer", LOAD, Role.VIEWER, "Read a load's invoices"),
    Persona("load", "Load's maintainer", LOAD, Role.MAINTAINER, "Confirm self-supply; post collateral"),
    Persona("provider", "Demand response provider", PROVIDER, Role.MAINTAINER, "Enrol customers; read a baseline"),
    Persona("security", "Security administrator", SELLER, Role.SECURITY_ADMINISTRATOR, "Invite and remove colleagues"),
    Persona("outsider", "Outsider", OUTSIDER, Role.MAINTAINER, "See that others' data stay hidden"),
    Persona("reviewer", "Reviewer", ISO, Role.REVIEWER, "Decide on submissions; declare events"),
    Persona("settlements", "Settlements", ISO, Role.SETTLEMENTS, "Run last month; decide disputes"),
    Persona("approver", "Second in settlements", ISO, Role.SETTLEMENTS, "Issue a colleague's run"),
    Persona("credit", "Credit", ISO, Role.CREDIT, "See who is about to fall short"),
    Persona("monitor", "Market monitor", ISO, Role.MARKET_MONITOR, "Review de-list bids and offers"),
    Persona(
        "auction_manager", "Auction manager", ISO, Role.AUCTION_MANAGER, "Run an auction against automatic bidders"
    ),
    Persona("auditor", "Auditor", ISO, Role.AUDITOR, "Read everything, with the audit trail"),
    Persona("administrator", "Staff administrator", ISO, Role.STAFF_ADMINISTRATOR, "Add companies and staff"),
)
