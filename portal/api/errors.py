"""One shape for every error: `detail` in words, and `errors` by field when the input was at fault."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, status
from rest_framework.response import Response
from rest_framework.serializers import as_serializer_error
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler

from portal.errors import Conflict


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    if isinstance(error, OverflowError):  # SQLite's integers and Python's dates both have an end
        error = ValidationError("A number or a date in the request is out of range.")
    if not isinstance(error, ValidationError | exceptions.ValidationError):
        return exception_handler(error, context)
    errors = dict(as_serializer_error(error))
    general = [*errors.pop(api_settings.NON_FIELD_ERRORS_KEY, []), *errors.pop(NON_FIELD_ERRORS, [])]
    detail = " ".join(general) or f"Check these fields: {', '.join(errors)}."
    code = status.HTTP_409_CONFLICT if isinstance(error, Conflict) else status.HTTP_400_BAD_REQUEST
    return Response({"detail": detail, "errors": errors}, status=code)


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"detail": "There is no such route. They are listed at /api/v1/docs/."}, status=404)
