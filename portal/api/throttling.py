from typing import Any

from django.conf import settings
from rest_framework.throttling import UserRateThrottle


class RequestThrottle(UserRateThrottle):
    """By person, over all of their tokens, or by address for a visitor."""

    def get_rate(self) -> Any:
        return f"{settings.API_REQUESTS_A_MINUTE}/minute"
