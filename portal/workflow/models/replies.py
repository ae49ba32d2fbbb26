from datetime import datetime, timedelta

from django.db import models

from portal.accounts.models import User

KEPT_FOR = timedelta(days=7)
LONGEST_KEY = 255


class Reply(models.Model):
    """What the API answered to a write that came with an `Idempotency-Key`."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    key = models.CharField(max_length=LONGEST_KEY)
    request_digest = models.CharField(max_length=64)
    at = models.DateTimeField(db_index=True)
    # Empty when the answer held a secret, which is never stored.
    status = models.PositiveSmallIntegerField(null=True)
    body = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_reply_for_a_key")]
        verbose_name_plural = "replies"

    def __str__(self) -> str:
        return self.key

    @classmethod
    def forget_old(cls, now: datetime) -> None:
        cls.objects.filter(at__lt=now - KEPT_FOR).delete()
