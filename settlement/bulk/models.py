from typing import Self

from django.db import models
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from settlement.bilaterals.models import Bilateral


class UploadQuerySet(models.QuerySet["Upload"]):
    def visible_to(self, user: User) -> Self:
        """Its preview checks the company's own positions, as only a maintainer may."""
        return self.filter(company=user.organisation_id) if user.has_role(Role.MAINTAINER) else self.none()


class Upload(models.Model):
    """A file of bilaterals. It is read afresh for each preview, and again when it is entered."""

    company = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    objects = UploadQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("bulk:preview", args=[self.pk])


class EnteredItem(models.Model):
    """Terms that a file has brought once, so that no file brings them again."""

    digest = models.CharField(max_length=64)
    # The two companies, as a resource may change hands and the same terms then make another deal.
    parties = models.TextField()
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="entered")
    deal = models.ForeignKey(Bilateral, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["digest", "parties"], name="terms_entered_once")]

    def __str__(self) -> str:
        return f"{self.deal}, from {self.upload}"
