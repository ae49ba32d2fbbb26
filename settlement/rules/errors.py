class CannotSettle(Exception):
    """The month cannot be settled from these data. The message names what is missing."""
