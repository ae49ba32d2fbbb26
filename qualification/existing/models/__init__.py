from qualification.existing.models.capacity import ExistingCapacity
from qualification.existing.models.fleet import Award, Departure, MonthlyRating, Output, Rating, Unit
from qualification.existing.models.requests import Request, Work

__all__ = ["Award", "Departure", "ExistingCapacity", "MonthlyRating", "Output", "Rating", "Request", "Unit", "Work"]
