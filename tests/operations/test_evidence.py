"""What has been written stays written, and a change that gets round the guards is found."""

import hashlib
import json
from io import StringIO

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction
from pytest_django.asserts import assertContains

from portal.accounts.roles import PARTICIPANT_ROLES
from portal.accounts.services import change_roles
from portal.errors import Refusal
from portal.operations.guards import install_guards, remove_guards
from portal.operations.models import Seal
from portal.operations.trail import seal_trail
from portal.workflow.audit import audit
from portal.workflow.definition import WORKFLOWS
from portal.workflow.jobs import run_job
from portal.workflow.models import Document, Job
from settlement.runs.models import Line
from tests.world import MAY


def execute(*statements):
    with transaction.atomic(), connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def as_database_owner(*statements):
    connection.check_constraints()  # PostgreSQL alters no table that has checks pending
    remove_guards()
    execute(*statements)
    connection.check_constraints()
    install_guards()


def verify(*arguments):
    call_command("verify", *arguments, stdout=(printed := StringIO()))
    return printed.getvalue()


@pytest.fixture
def issued(world):
    world.approved_bilateral()
    statement = world.issue()["GEN"]
    seal_trail()
    return statement


def test_the_database_itself_refuses_changes(issued):
    names = "workflow.AuditEntry operations.Seal billing.Statement runs.Line runs.Run runs.SettledObligation"
    for model in map(apps.get_model, f"{names} market.ObligationEntry workflow.Revision workflow.Decision".split()):
        table, key = model._meta.db_table, model._meta.pk.column
        for statement in (f"UPDATE {table} SET {key} = {key}", f"DELETE FROM {table}"):
            with pytest.raises(IntegrityError, match="must stay as they are"):
                execute(statement)
    with pytest.raises(IntegrityError, match="INSERT is refused"), transaction.atomic():
        Line.objects.create(run=issued.run, participant_id="GEN", item="stop_loss", amount=1, inputs=[])


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has no TRUNCATE")
def test_a_table_cannot_be_emptied(db):
    with pytest.raises(IntegrityError, match="TRUNCATE is refused"):
        execute("TRUNCATE workflow_auditentry CASCADE")


def test_a_seal_is_the_digest_that_the_manual_describes(db):
    audit(None, "Began", now=MAY)
    audit(None, "Went on", reason="Why not", now=MAY)
    seal_trail()
    before = ""
    for seal, (action, reason) in zip(Seal.objects.all(), [("Began", ""), ("Went on", "Why not")], strict=True):
        fields = [before, "2023-05-10T14:00:00.000000+00:00", seal.entry_id, None, action, reason, False, False]
        before = hashlib.sha256(json.dumps([*fields, None, None, "", ""]).encode()).hexdigest()
        assert seal.digest == before


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("UPDATE workflow_auditentry SET action = 'Rejected' WHERE action = 'Approved'", "is not as it was sealed"),
        ("UPDATE workflow_auditentry SET by_id = NULL WHERE action = 'Approved'", "is not as it was sealed"),
        ("DELETE FROM operations_seal WHERE position = 2", "lacks what stood at position 2"),
        ("UPDATE billing_statement SET total = total + 1 WHERE participant_id = 'GEN'", "is not the sum of its lines"),
        ("UPDATE runs_line SET amount = amount + 1 WHERE participant_id = 'GEN'", "do not sum to zero"),
    ],
)
def test_a_change_behind_the_guards_is_found(issued, statement, fault):
    assert "are as they were written" in verify()
    as_database_owner(statement)
    with pytest.raises(CommandError, match=fault):
        verify()


def test_a_chain_that_is_made_anew_lacks_the_head_that_was_noted(issued):
    head = verify().split("Head: ")[1].strip()
    audit(None, "Went on", now=MAY)
    assert verify("--head", head) != head
    as_database_owner("DELETE FROM operations_seal", "DELETE FROM workflow_auditentry WHERE action = 'Approved'")
    with pytest.raises(CommandError, match="no longer holds"):
        verify("--head", head)


def test_a_missing_guard_and_an_altered_file_are_found(issued, cycle):
    cycle.interest()
    name = Document.objects.first().file.name
    default_storage.delete(name)
    default_storage.save(name, ContentFile(b"%PDF forged"))
    default_storage.delete(issued.run.inputs.name)
    connection.check_constraints()
    remove_guards()
    with pytest.raises(
        CommandError, match=r"(?s)3 faults.*has been altered.*inputs of June 2023.*triggers are missing"
    ):
        verify()


def test_the_auditor_verifies_from_the_page_or_the_api(issued, world, page, api):
    url = page(world.auditor).post("/status/verify/").url
    job = api(world.auditor).post("/api/v1/system/verify/").json()
    assert Job.objects.get(pk=job["id"]).get_absolute_url() == url
    run_job(job["id"])
    assertContains(page(world.auditor).get(url), "are as they were written")


def test_companies_submit_and_only_staff_approve_so_nobody_approves_their_own():
    moves = [move for workflow in WORKFLOWS for move in workflow.moves]
    submitters = {party for move in moves if move.is_submission for party in move.by}
    approvers = {party for move in moves if move.is_decision and not move.ends_badly for party in move.by}
    assert {bool(party.company) and party.role in PARTICIPANT_ROLES for party in submitters} == {True}
    assert {party.company for party in approvers} == {None}


def test_a_staff_administrator_cannot_become_an_approver_alone(world):
    with pytest.raises(Refusal, match="cannot give themselves a role"):
        change_roles(
            actor=world.administrator, person=world.administrator, roles=["staff_administrator", "reviewer"], now=MAY
        )
