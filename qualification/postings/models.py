from django.db import models
from django.urls import reverse

from portal.append_only import AppendOnly
from portal.market.models import Period, Window


class Posting(AppendOnly):
    """Tables that the ISO has made public. A correction is a new posting."""

    class Kind(models.TextChoices):
        RETIREMENTS = Window.Kind.RETIREMENT_POSTING.value, "Permanent and retirement de-list bids"
        BIDDERS = Window.Kind.BID_POSTING.value, "Who made static de-list bids and export bids"
        FILING = Window.Kind.INFORMATIONAL_FILING.value, "Informational filing"
        AFTER_AUCTION = Window.Kind.AUCTION_POSTING.value, "Bids and new resources, after the auction"

    period = models.ForeignKey(Period, models.PROTECT, related_name="postings")
    kind = models.CharField(max_length=40, choices=Kind)
    published_at = models.DateTimeField()
    grids = models.JSONField()

    class Meta:
        ordering = ["-published_at", "-id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.period_id}"

    def get_absolute_url(self) -> str:
        return reverse("postings:detail", args=[self.pk])
