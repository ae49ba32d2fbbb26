"""Notices, shown in the portal and sent by email."""

import logging
from collections.abc import Iterable
from datetime import datetime
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import send_mail
from django.db import connection

from portal.accounts.models import User
from portal.workflow.models import Notice
from portal.workflow.queue import send_within

logger = logging.getLogger(__name__)


def one_line(text: str) -> str:
    """Keeps users' text from starting a new email header."""
    return " ".join(text.split())


def notice_to(user: User, *, subject: str, url: str, now: datetime, body: str = "") -> Notice:
    return Notice(user=user, subject=one_line(subject), body=body, url=url, created_at=now)


def notify(people: Iterable[User], *, subject: str, url: str, now: datetime, body: str = "") -> None:
    deliver(notice_to(user, subject=subject, body=body, url=url, now=now) for user in people)


def deliver(notices: Iterable[Notice]) -> None:
    if Notice.objects.bulk_create(notice for notice in notices if notice.user.is_active):
        send_within("workflow.send_emails", settings.EMAIL_DELAY_SECONDS)


def mark_read(*, actor: User, now: datetime, notice: Notice | None = None) -> None:
    """Marks one notice, or all of the person's."""
    unread = Notice.objects.visible_to(actor).filter(read_at=None)
    (unread.filter(pk=notice.pk) if notice else unread).update(read_at=now)


def _claim(notice: Notice) -> bool:
    """Before sending, so that two workers never send the same one. In a rush, building this SQL was half the work."""
    with connection.cursor() as cursor:
        cursor.execute("UPDATE workflow_notice SET email_pending = FALSE WHERE id = %s AND email_pending", [notice.pk])
        return bool(cursor.rowcount)


def send_pending_emails() -> None:
    for notice in Notice.objects.filter(email_pending=True).select_related("user").order_by("id"):
        if not _claim(notice) or not notice.user.is_active:
            continue
        body = f"{notice.body or notice.subject}\n\n{settings.SITE_URL}{notice.get_absolute_url()}\n"
        try:
            send_mail(notice.subject, body, None, [notice.user.email])
        except SMTPRecipientsRefused:
            logger.warning("The mail server refused the address for notice %s.", notice.pk)
        except OSError:
            logger.exception("Notice %s was not emailed. The sweep will try again.", notice.pk)
            Notice.objects.filter(pk=notice.pk).update(email_pending=True)
            return
