from django.db import models

from portal.append_only import AppendOnly
from portal.workflow.models import AuditEntry


class Seal(AppendOnly):
    """A link of the audit trail's chain. Its digest covers its entry and the link before."""

    position = models.PositiveBigIntegerField(primary_key=True)
    entry = models.OneToOneField(AuditEntry, models.PROTECT, related_name="seal")
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"{self.position}:{self.digest}"
