from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import User
from portal.accounts.roles import Role


class JobQuerySet(models.QuerySet["Job"]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.has_role(Role.SETTLEMENTS, Role.AUDITOR) else self.filter(started_by=user)

    def unfinished(self) -> Self:
        return self.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING])


class Job(models.Model):
    """Long work for a Celery worker. This row is the truth; the queue only says that there is something to look at."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    TONES = {State.QUEUED: "waiting", State.RUNNING: "waiting", State.DONE: "good", State.FAILED: "bad"}

    kind = models.CharField(max_length=60)
    arguments = models.JSONField(default=dict)
    title = models.CharField(max_length=300)
    # Where the person goes when it has ended.
    next_url = models.CharField(max_length=200)
    # Empty when the schedule started it.
    started_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    progress = models.PositiveSmallIntegerField(default=0)
    # The current step, then the result or the cause of failure.
    message = models.TextField(default="Waiting for a worker")
    is_preview = models.BooleanField(default=False)
    # A preview keeps its file until it is loaded, or a day has passed.
    holds_file = models.BooleanField(default=False)
    attempts = models.PositiveSmallIntegerField(default=0)
    # Real time, not market time: it tells a slow job from a lost one.
    heard_from_at = models.DateTimeField(default=timezone.now)

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("workflow:job", args=[self.pk])

    @property
    def starter(self) -> User:
        """For the kinds of job that only a person starts."""
        assert self.started_by
        return self.started_by

    @property
    def is_finished(self) -> bool:
        return self.state in (self.State.DONE, self.State.FAILED)

    def this_attempt(self) -> JobQuerySet:
        """Empty once the job has ended, or has been given to another worker."""
        return Job.objects.filter(pk=self.pk, state=self.State.RUNNING, attempts=self.attempts)

    def report(self, progress: int, message: str) -> None:
        """Call it outside a transaction, or nobody sees it until the end."""
        self.this_attempt().update(progress=progress, message=message, heard_from_at=timezone.now())
