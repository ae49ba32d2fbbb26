"""The limits of III.13.5.1.

A check's words give away a resource's position, so each company is only ever checked on its own side.
Both sides are checked together at approval, for the ISO's eyes.
"""

from datetime import datetime

from portal.accounts.models import Organisation
from portal.market.selectors import obligations_in, window_check
from portal.web.templatetags.figures import mw
from portal.workflow.definition import Check
from qualification.assurance.credit import good_standing
from qualification.monitoring.obligations import why_barred
from settlement.bilaterals.models import Bilateral
from settlement.bilaterals.selectors import unobligated_mw
from settlement.inputs.selectors import exports_in


def submission_checks(deal: Bilateral, now: datetime) -> list[Check]:
    return _party_checks(deal, deal.submitter, now)


def confirmation_checks(deal: Bilateral, now: datetime) -> list[Check]:
    return _party_checks(deal, deal.counterparty, now)


def approval_checks(deal: Bilateral, now: datetime) -> list[Check]:
    leads = (deal.transferring.participant_id, deal.acquiring.participant_id)
    return [
        Check.of(
            leads == (deal.transferring_party.pk, deal.acquiring_party.pk),
            "The two resources' lead participants submitted and confirmed it",
            "A resource has changed its lead participant since this was submitted",
            "III.13.5.1.1.1",
        ),
        Check.of(
            now < deal.month.start,
            f"{deal.month.name} has not begun",
            f"{deal.month.name} has begun, and the review must come before it",
            "III.13.5.1.1.3(b)",
        ),
        good_standing(deal.transferring_party, now),
        good_standing(deal.acquiring_party, now),
        _can_shed(deal),
        _can_take_on(deal),
    ]


def _party_checks(deal: Bilateral, party: Organisation, now: datetime) -> list[Check]:
    checks = [window_check(deal.window, now, "III.13.5.1.1.1"), good_standing(party, now)]
    if deal.transferring.participant_id == party.pk:
        checks.append(_can_shed(deal))
    if deal.acquiring.participant_id == party.pk:
        checks.append(_can_take_on(deal))
    return checks


def _can_shed(deal: Bilateral) -> Check:
    held = obligations_in(deal.month, [deal.transferring])[deal.transferring_id]
    limit = f"the {mw(held)} MW obligation of {deal.transferring.name} in {deal.month.name}"
    return _within(deal, deal.mw <= held, limit, "III.13.5.1(b)")


def _can_take_on(deal: Bilateral) -> Check:
    resource = deal.acquiring
    if barred := why_barred(resource):
        return barred
    exported = exports_in(deal.month)[resource.code]
    free = unobligated_mw(resource, deal.month, obligations_in(deal.month, [resource])[resource.pk], exported)
    limit = f"the {mw(free)} MW unobligated on {resource.name} in {deal.month.name}"
    if exported:
        return _within(deal, deal.mw <= free, f"{limit}, after {mw(exported)} MW of exports", "III.13.5.1(b) and (c)")
    return _within(deal, deal.mw <= free, limit, "III.13.5.1(b)")


def _within(deal: Bilateral, passed: bool, limit: str, section: str) -> Check:
    return Check(passed, f"{mw(deal.mw)} MW is {'within' if passed else 'more than'} {limit}", section)
