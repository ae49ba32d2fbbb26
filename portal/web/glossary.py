"""The market's terms, in plain words. Each page explains those that it uses."""

import re
from typing import NamedTuple


class Term(NamedTuple):
    name: str
    meaning: str
    section: str = ""
    # Its other spellings, in lower case, as a regular expression.
    also: str = ""

    @property
    def pattern(self) -> str:
        return rf"\b({'|'.join(filter(None, [self.name.lower(), self.also]))})s?\b"


TERMS = (
    Term("Actual Capacity Provided", "The energy and reserves that a resource gave in a five-minute interval of scarcity.", "III.13.7.2.2"),
    Term("Availability score", "Under the 2009 rules, the share of its obligation that a resource had available in a Shortage Event.", "III.13.7.1.1"),
    Term("Balancing ratio", "Load plus required reserves, as a share of all obligations. Each resource is expected to provide that share of its own.", "III.13.7.2.3"),
    Term("Baseline", "What a customer would have used without an event, worked out from its recent days. It is paid for the difference.", "Appendix E"),
    Term("Bilateral", "A trade between two parties that moves a supply obligation, a load obligation or a performance score.", "III.13.5"),
    Term("Business Day", "A weekday that is not on the ISO's list of holidays."),
    Term("Capacity Commitment Period", "The year, from June to May, for which an auction buys capacity. It is written like 2027-28.", also="commitment period"),
    Term("Capacity Load Obligation", "The MW of capacity that a company pays for, because of the customers that it serves.", "III.13.7.5", "load obligation"),
    Term("Capacity Performance Score", "What a resource provided in scarcity, less its obligation times the balancing ratio. It is paid for a positive score, and pays for a negative one.", "III.13.7.2.4", "performance score"),
    Term("Capacity Scarcity Condition", "A five-minute interval in which the system, or a zone, was short of reserves.", "III.13.7.2.1", "scarcity"),
    Term("Capacity Supply Obligation", "The MW that a resource is paid to keep available in a month. It comes from auctions and bilaterals.", also="cso|supply obligation"),
    Term("Capacity zone", "A part of the region that may have its own price, because only so much power can flow in or out.", "III.13.2.3.4"),
    Term("Clearing price", "The price at which an auction's supply met its demand."),
    Term("Commercial Operation", "The point at which a new resource is built, tested and running.", "III.13.3"),
    Term("Composite offer", "One offer made of a summer resource and others that cover it in winter.", "III.13.1.5"),
    Term("CONE", "Cost of New Entry: the estimated price that a new plant needs to be worth building."),
    Term("Correction Limit", "The last day on which a month's data can be corrected for its resettlement.", "III.3.6"),
    Term("Critical path schedule", "The milestones of a project, from permits to operation, against which the ISO watches its progress.", "III.13.3", "critical path"),
    Term("De-list bid", "The price below which an existing resource leaves the auction, for a year or for good.", "III.13.1.2.3"),
    Term("Dynamic De-List Bid Threshold", "Below this price, an existing resource may leave during the auction with no review.", "III.13.1.2.3.1.A", "dynamic threshold"),
    Term("Financial assurance", "Cash or other collateral that a company posts against what it may come to owe."),
    Term("Forward Capacity Auction", "The yearly auction that buys capacity about three years ahead. Its price falls round by round.", "III.13.2", "fca"),
    Term("Handy-Whitman index", "A measure of construction costs, by which a multi-year award's price changes each year.", "III.13.7.1.1", "handy-whitman"),
    Term("HQICC", "Hydro-Québec Interconnection Capability Credits. They reduce the load obligation of those who pay for that line.", "III.13.7.5"),
    Term("kW-month", "The unit of capacity prices. At $2.000/kW-month, 1 MW earns $2,000 a month."),
    Term("Lead participant", "The company that acts for a resource, and is paid or charged for it."),
    Term("Load Zone", "One of the eight areas in which energy is priced: each state, with Massachusetts in three."),
    Term("Local Sourcing Requirement", "The least capacity that must be inside a zone whose imports are limited.", also="sourcing requirement"),
    Term("Maximum Capacity Limit", "The most capacity that may be bought in a zone whose exports are limited."),
    Term("Net Regional Clearing Price", "What load pays for each kW in a zone: its auction payments, less Peak Energy Rent, over its auction kW.", "III.13.7.5"),
    Term("Obligation Month", "The calendar month that a statement settles."),
    Term("Offer Review Trigger Price", "A new resource needs the market monitor's review to offer below this price for its technology.", "III.A.21", "trigger price"),
    Term("Peak contribution", "What a company's customers used in last year's peak hour. It sets the company's share of capacity costs.", "III.13.7.5"),
    Term("Peak Energy Rent", "A deduction from capacity payments for the hours in which energy prices were very high. It ended in 2019.", "III.13.7.1.2"),
    Term("Qualified Capacity", "The MW that the ISO has found a resource able to offer, for summer and for winter.", "III.13.1"),
    Term("Queue position", "A project's place in line for connection to the grid. An earlier one has first call on the room."),
    Term("Reconfiguration auction", "A later auction, yearly or monthly, in which resources shed obligations or take more on.", "III.13.4"),
    Term("Remittance advice", "A statement on which the ISO owes the company money."),
    Term("Resettlement", "A month settled again with corrected data. The differences go on a later statement.", "III.3.6"),
    Term("Self-supply", "Capacity that meets a load's own obligation. Neither side is paid or charged for it.", "III.13.1.6"),
    Term("Shortage Event", "Under the 2009 rules, half an hour or more in which reserves were short.", "III.13.7.1.1"),
    Term("Show of Interest", "The first form for a new project, which lets the ISO begin to study it.", "III.13.1.1.2.1", "shows of interest"),
    Term("Significant decrease", "A fall in a resource's rating that is large enough for it to have to accept the loss, or plan a repair.", "III.13.1.2.2.4"),
    Term("Starting price", "The price at which the Forward Capacity Auction opens. It also sets the monthly stop-loss.", "III.13.2.4"),
    Term("Stop-loss", "The most that a resource can lose through poor performance, in a month and in a period.", "III.13.7.3"),
    Term("Transfer right", "A share of the money that is left over when capacity costs more in one zone than in another.", "III.13.7.5.3"),
)  # fmt: skip

_STARTS = {term: [term.name.lower(), *filter(None, term.also.split("|"))] for term in TERMS}


def terms_in(text: str) -> list[Term]:
    lower = text.lower()
    # Looking for the plain words first is many times as fast.
    return [term for term in TERMS if any(word in lower for word in _STARTS[term]) and re.search(term.pattern, lower)]
