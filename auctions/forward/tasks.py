from django.db import transaction

from auctions.forward.approval import approve_results
from auctions.forward.models import ForwardAuction
from auctions.forward.selectors import APPROVE_JOB, START_JOB
from auctions.forward.services import start_auction
from portal import clock
from portal.wording import counted
from portal.workflow.jobs import end_with_this_commit, job_handler
from portal.workflow.models import Job


@job_handler(START_JOB)
def start(job: Job, *, auction: int) -> str:
    job.report(10, "Checking deposits and entering each resource")
    planned = ForwardAuction.objects.get(pk=auction)
    with transaction.atomic():
        start_auction(actor=job.starter, auction=planned, now=clock.now())
        return end_with_this_commit(f"The auction has started, with {counted(planned.entrants.count(), 'resource')}.")


@job_handler(APPROVE_JOB)
def approve(job: Job, *, auction: int) -> str:
    job.report(10, "Recording each obligation and award")
    with transaction.atomic():
        approve_results(actor=job.starter, auction=ForwardAuction.objects.get(pk=auction), now=clock.now())
        return end_with_this_commit("The results are approved, and in the ledger.")
