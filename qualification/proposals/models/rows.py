from django.db import models

from portal.fields import MegawattField, validate_year
from portal.tables.schema import LONGEST_NAME
from portal.workflow.questions import NOT_NEGATIVE
from portal.workflow.sections import Row
from qualification.entries.curves import Pair
from qualification.proposals.models.proposal import Proposal


class Permit(Row):
    HELP = "Every federal, state, regional and town permit, with those for pipelines, water supply and storage."

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="permits")
    name = models.CharField("permit", max_length=LONGEST_NAME)
    agency = models.CharField(max_length=LONGEST_NAME)
    applied_on = models.DateField("application", validators=[validate_year])
    approved_on = models.DateField("approval", validators=[validate_year])

    class Meta(Row.Meta):
        verbose_name = "major permit"


class Component(Row):
    HELP = "Generators, turbines, step-up transformers, relay panels, controls, and anything over 5% of the cost."

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="components")
    name = models.CharField("component", max_length=LONGEST_NAME)
    ordered_on = models.DateField("order", validators=[validate_year])
    delivered_on = models.DateField("delivery", validators=[validate_year])
    tested_on = models.DateField("testing", validators=[validate_year])

    class Meta(Row.Meta):
        verbose_name_plural = "major equipment"


class Estimate(Row):
    class When(models.TextChoices):
        FIRST = "first", "First target date"
        SECOND = "second", "Second target date"
        COMPLETE = "complete", "Commercial operation"

    HELP = (
        "At the customer's meter, without losses. Those at commercial operation must add up to the totals. "
        "The target dates are five weeks before each of the next two auctions."
    )

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="estimates")
    name = models.CharField("measure or facility", max_length=LONGEST_NAME)
    by = models.CharField("achieved by", max_length=8, choices=When)
    summer_mw = MegawattField("summer MW", validators=NOT_NEGATIVE)
    winter_mw = MegawattField("winter MW", validators=NOT_NEGATIVE)

    class Meta(Row.Meta):
        verbose_name = "estimated reduction"


class OfferPair(Pair):
    LIMITED_BY = "III.13.1.3.5.5.A"
    HELP = "Up to five. Each MW figure is the total that you would still offer at that price."

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="offer_pairs")

    class Meta(Pair.Meta):
        verbose_name = "requested price"
