import logging
from typing import Any

from django.conf import settings
from django.core.cache import caches
from django.utils.connection import ConnectionProxy
from redis import RedisError
from rest_framework.request import Request
from rest_framework.throttling import UserRateThrottle

logger = logging.getLogger(__name__)


class RequestThrottle(UserRateThrottle):
    """By person, over all of their tokens, or by address for a visitor."""

    cache: Any = ConnectionProxy(caches, "transient")

    def get_rate(self) -> Any:
        return f"{settings.API_REQUESTS_A_MINUTE}/minute"

    def allow_request(self, request: Request, view: Any) -> bool:
        try:
            return super().allow_request(request, view)
        except RedisError:  # nobody may miss a deadline for that
            logger.warning("Redis does not answer, so the API's rate limit is off.")
            return True
