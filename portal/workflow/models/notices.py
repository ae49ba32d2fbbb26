from typing import Self

from django.db import models
from django.urls import reverse

from portal.accounts.models import User


class NoticeQuerySet(models.QuerySet["Notice"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user=user)


class Notice(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="notices", db_index=False)
    subject = models.TextField()
    body = models.TextField(blank=True)
    url = models.CharField(max_length=400)
    created_at = models.DateTimeField()
    read_at = models.DateTimeField(null=True)
    email_pending = models.BooleanField(default=True)

    objects = NoticeQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at", "-id"]
        indexes = [
            models.Index(fields=["id"], condition=models.Q(email_pending=True), name="notices_to_email"),
            models.Index(fields=["user", "-created_at", "-id", "read_at"], name="notices_of_a_person"),
        ]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("workflow:notice", args=[self.pk])
