from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from portal.logs import request_id


def server_error(request: HttpRequest) -> HttpResponse:
    """It reads nothing from the database, which may be what failed."""
    if request.path.startswith("/api/"):
        detail = f"The portal failed. Its log has the fault under the request ID {request_id.get()}."
        return JsonResponse({"detail": detail}, status=500)
    return HttpResponse(render_to_string("500.html", {"request_id": request_id.get()}), status=500)
