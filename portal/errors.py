from django.core.exceptions import ValidationError


class Refusal(ValidationError):
    """A rule refuses the request. Forms and the API show the message as it is."""


class Conflict(Refusal):
    """The record changed after the person last saw it."""
