from portal import clock
from portal.celery import app
from portal.workflow import jobs, notices, reminders, sweeps
from portal.workflow.models import Heartbeat


@app.task(name="workflow.run_job")
def run_job(job_id: int) -> None:
    jobs.run_job(job_id)


@app.task(name="workflow.send_emails")
def send_emails() -> None:
    notices.send_pending_emails()


@app.task(name="workflow.sweep")
def sweep() -> None:
    with sweeps.heartbeat(Heartbeat.Task.SWEEP):
        jobs.resend_lost_jobs()
        sweeps.run_sweeps(clock.now())
        notices.send_pending_emails()


@app.task(name="workflow.remind")
def remind() -> None:
    with sweeps.heartbeat(Heartbeat.Task.REMIND):
        reminders.send_reminders(clock.now())
