from qualification.proposals.models.proposal import Project, Proposal
from qualification.proposals.models.rows import Component, Estimate, OfferPair, Permit

__all__ = ["Component", "Estimate", "OfferPair", "Permit", "Project", "Proposal"]
