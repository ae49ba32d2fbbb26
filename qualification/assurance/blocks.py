"""Who posts collateral for which new capacity: a project's own offer, and its part in any composite offer."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import Q, QuerySet

from portal.numbers import ZERO, Fraction, to_mw
from portal.prepared import prepared
from portal.workflow.questions import given
from qualification.assurance.awards import Awards
from qualification.assurance.instalments import Change, Terms, ramp_up
from qualification.entries.models import Entry
from qualification.monitoring.models import Commitment
from qualification.offers.capacity import capacities_read, fca_capacity, winter_shares
from qualification.offers.composites import confirmed
from qualification.offers.models import Composite
from qualification.offers.services import is_unbuilt
from qualification.proposals.models import Proposal


@dataclass
class Block:
    payer: str
    subject: str
    deposit_mw: Decimal
    award_mw: Decimal
    # Each project that must be built before it is released, with the MW that its failure would forfeit.
    members: Mapping[Proposal, Decimal]
    may_ramp_up: bool = False
    # The composite offers whose winter cover it is. A project's own block has none.
    parts: Sequence[Composite] = ()
    # Shared by a company's blocks, whose members say which to read.
    awards: Awards = field(init=False, compare=False)

    @cached_property
    def commitments(self) -> dict[Proposal, Commitment]:
        return {project: award for project, award in self.awards.by_project.items() if project in self.members}

    @property
    def lead(self) -> Proposal:
        return next(iter(self.members))

    @property
    def deposit_due(self) -> datetime:
        return given(self.lead.deposit_deadline())

    def lost_mw(self, commitment: Commitment) -> Decimal:
        mw = self.members[commitment.proposal]
        if commitment.state == Commitment.State.TERMINATED:
            return mw
        if commitment.mw:
            return to_mw(Fraction(mw) * Fraction(commitment.lost_mw) / Fraction(commitment.mw))
        return ZERO if commitment.audited_mw is None else max(mw - commitment.audited_mw, ZERO)

    def terms(self, now: datetime) -> Terms:
        if self.lead.state != Proposal.State.CLOSED:
            return Terms(self.deposit_mw, self.deposit_due)
        if not (self.award_mw and self.lead in self.commitments):
            return Terms(
                self.deposit_mw, self.deposit_due, changes=[Change(self.lead.state_since, ZERO, "It did not clear")]
            )
        lead = self.commitments[self.lead]
        changes = list(ramp_up(self.award_mw, self.awards.verifications(lead))) if self.may_ramp_up else []
        ended = sorted((c for c in self.commitments.values() if c.ended_at), key=lambda c: given(c.ended_at))
        for count, commitment in enumerate(ended, 1):
            at = given(commitment.ended_at)
            changes = [change for change in changes if change.at <= at]
            held = changes[-1].mw if changes else self.award_mw
            left = ZERO if count == len(self.commitments) else max(held - self.lost_mw(commitment), ZERO)
            is_terminated = commitment.state == Commitment.State.TERMINATED
            changes.append(
                Change(
                    at, left, "Terminated (III.13.1.9.2.1)" if is_terminated else "Built and tested (III.13.1.9.2.2)"
                )
            )
        if self.parts and (ends_at := self.awards.terminated_at.get(self.parts[0].entry_id)):
            changes = [
                *(change for change in changes if change.at < ends_at),
                Change(ends_at, ZERO, "No longer needed"),
            ]
        instalments = list(self.awards.instalments(lead, now))
        return Terms(self.deposit_mw, self.deposit_due, self.award_mw, lead.cone, instalments, changes)


def _cleared_share(summer: Entry) -> Fraction:
    """How much of its winter cover an offer needs once it has cleared."""
    cleared = summer.cleared_mw
    needed = fca_capacity(summer)[0] - summer.winter_mw
    return (
        Fraction(1)
        if cleared is None or needed <= 0
        else Fraction(max(cleared - summer.winter_mw, ZERO)) / Fraction(needed)
    )


def _composite_blocks(summer: Entry) -> Iterator[Block]:
    """For the winter resources that are still to be built."""
    shares = {part: months for part, months in winter_shares(summer).items() if is_unbuilt(given(part.winter_entry))}
    together = [part for part in shares if part.summer_posts_all]
    groups = [[part] for part in shares if not part.summer_posts_all]
    # A new summer resource's own block is already the most that the offer has in any month.
    for parts in [*groups, *([together] if together and not is_unbuilt(summer) else [])]:
        most = max(sum((shares[part].get(month, ZERO) for part in parts), ZERO) for month in summer.winter_months)
        cleared = _cleared_share(summer)
        members = {given(p.winter_entry).proposal: to_mw(Fraction(max(shares[p].values())) * cleared) for p in parts}
        for member in members:
            member.period = summer.period  # which the entries share, with its dates
        payer = summer.company_id if parts[0].summer_posts_all else given(parts[0].partner_id)
        yield Block(
            payer,
            f"Winter cover for {summer.name}, {summer.period_id}",
            most,
            to_mw(Fraction(most) * cleared),
            members,
            parts=parts,
        )


def _own_block(entry: Entry) -> Block:
    proposal, parts = entry.proposal, [part for part in confirmed(entry=entry) if part.summer_posts_all]
    proposal.period = entry.period  # which the entries share, with its dates
    shares, cleared_share = (winter_shares(entry), _cleared_share(entry)) if parts else ({}, Fraction(1))
    waited_for = {
        given(part.winter_entry).proposal: to_mw(Fraction(max(shares[part].values())) * cleared_share)
        for part in parts
        if is_unbuilt(given(part.winter_entry))
    }
    mw, cleared = fca_capacity(entry)[0] if entry.fca_mw is None else entry.fca_mw, proposal.cleared_mw or ZERO
    subject = f"{entry.name}, {entry.period_id}"
    return Block(entry.company_id, subject, mw, cleared, {proposal: cleared, **waited_for}, may_ramp_up=not parts)


@prepared
def _new_entries(company: str) -> QuerySet[Entry]:
    own = Entry.objects.standing().filter(company=company, is_new=True)
    return own.with_details().select_related("proposal__existing").order_by("id")


@prepared
def _summer_entries(company: str) -> QuerySet[Entry]:
    offers = Composite.objects.filter(Q(company=company) | Q(partner=company), state=Composite.State.CONFIRMED)
    summers = Entry.objects.standing().filter(pk__in=offers.values("entry"))
    return summers.with_details().select_related("proposal__existing")


def blocks_around(company: str) -> list[Block]:
    """Every block that the company pays for, or that has one of its projects in it, earliest qualified first."""
    summers = _summer_entries(company)
    entries = [*_new_entries(company), *(summer for summer in summers if summer.company_id != company)]
    with capacities_read([*entries, *summers]):
        blocks = [
            *(_own_block(entry) for entry in entries if is_unbuilt(entry)),
            *(block for summer in summers for block in _composite_blocks(summer)),
        ]
    awards = Awards({member for block in blocks for member in block.members}, summers)
    for block in blocks:
        block.awards = awards
    return blocks


def blocks_paid_by(company: str) -> list[Block]:
    return [block for block in blocks_around(company) if block.payer == company]
