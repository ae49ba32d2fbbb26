from datetime import timedelta

from django.db import models


class Demo(models.Model):
    """One row, which marks the database as a demo's and holds how far its clock has been moved."""

    clock_offset = models.DurationField(default=timedelta)

    def __str__(self) -> str:
        return "The demo"
