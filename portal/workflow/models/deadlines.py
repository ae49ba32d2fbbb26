"""What the portal has already done about a deadline."""

from django.db import models

from portal.accounts.models import User


class Consequence(models.Model):
    key = models.CharField(max_length=200, unique=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.key


class Reminder(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    todo = models.CharField(max_length=64)
    # A deadline that is moved is warned of again.
    due = models.DateTimeField()
    days = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "todo", "due", "days"], name="one_reminder_of_a_stage")]

    def __str__(self) -> str:
        return f"Reminder {self.days} days ahead"


class Heartbeat(models.Model):
    """The last time that a regular task ran to its end. In real time, not market time."""

    class Task(models.TextChoices):
        SWEEP = "sweep", "Deadline sweep"
        REMIND = "remind", "Reminders"

    task = models.CharField(primary_key=True, max_length=10, choices=Task)
    started_at = models.DateTimeField()
    finished_at = models.DateTimeField()
    faults = models.PositiveIntegerField()

    class Meta:
        ordering = ["-task"]

    def __str__(self) -> str:
        return self.get_task_display()

    @property
    def seconds(self) -> float:
        return (self.finished_at - self.started_at).total_seconds()
