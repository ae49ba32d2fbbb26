from datetime import date

from portal import clock
from portal.dates import eastern_date
from qualification.assurance.position import Position
from tests.cycle import fresh


def position(company="GEN"):
    return Position(company, clock.now())


def timeline(company="GEN"):
    """Each day on which the requirement changes, with what it then is."""
    found = position(company)
    return [(f"{eastern_date(step.at)}", found.required(step.at)) for step in found.requirements]


def awarded(cycle, kind="generator", mw=50, posted=10**7, **answers):
    """Cleared whole on 14 February 2024. At $7.50, each instalment on 50 MW is $375,000."""
    proposal = cycle.qualified(kind, **answers)
    cycle.wire(posted)
    cycle.at(date(2024, 2, 14))
    return cycle.clear(proposal, mw).commitment


def due_report(cycle, award, day):
    cycle.at(day)
    cycle.sweep()
    return award.reports.latest("month")


def updated(cycle, report, changes=None, **answers):
    """`changes` holds new cells, by the milestone's name."""
    lines = [line.cells() | (changes or {}).get(line.name, {}) for line in report.lines.all()]
    return cycle.fill(fresh(report), lines=lines, progress="Under way", **answers)


def verify(cycle, award, day, changes):
    report = cycle.move(updated(cycle, due_report(cycle, award, day), changes), "submit")
    cycle.move(report, "accept", "reviewer")


def subjects(person, *words):
    """Of the notices that have any of these words, oldest first."""
    return [notice.subject for notice in person.notices.order_by("id") if any(word in notice.subject for word in words)]
