from typing import IO, Any

from django.http import FileResponse


def attachment(content: IO[Any], name: str) -> FileResponse:
    """Always a download, so that a browser never runs what someone uploaded."""
    response = FileResponse(content, as_attachment=True, filename=name)
    response["Cache-Control"] = "private, no-store"
    return response
