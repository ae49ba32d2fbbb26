"""What the generated schema cannot learn from the views."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from rest_framework.permissions import SAFE_METHODS

from portal.api.idempotency import HEADER

_REFUSALS = {
    "400": "The input, or a rule, refuses the request.",
    "401": "There is no valid token.",
    "403": "Your roles, or your token's scope, do not allow it.",
    "404": "It does not exist, or is not yours to see.",
    "409": "It conflicts with what has happened since.",
    "413": "The body is too large.",
    "415": "The body is of a type that this route does not take.",
    "429": "There have been too many requests. See the Retry-After header.",
}
_ERROR = {
    "type": "object",
    "required": ["detail"],
    "properties": {
        "detail": {"type": "string", "description": "What went wrong, in words."},
        "errors": {
            "type": "object",
            "additionalProperties": {},
            "description": "By field, when the input was at fault.",
        },
    },
}


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        about = "Any text of your own. The same request with the same key gets the first answer, for seven days."
        key = OpenApiParameter(HEADER, location=OpenApiParameter.HEADER, description=about)
        return [] if self.method in SAFE_METHODS else [key]

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        """An answer has null for a field whose default is None, and for one that its serializer may withhold."""
        schema = super()._map_serializer_field(field, direction, bypass_extensions)  # type: ignore[no-untyped-call]
        may_be_null = field.default is None or field.field_name in getattr(field.parent, "may_withhold", ())
        if not (schema and direction == "response" and may_be_null):
            return schema
        if "enum" in schema and None not in schema["enum"]:
            schema["enum"] = [*schema["enum"], None]
        return {"allOf": [schema], "nullable": True} if "$ref" in schema else {**schema, "nullable": True}


def add_errors(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Every route refuses in the same shape."""
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    result["components"]["schemas"]["Error"] = _ERROR
    result["components"]["responses"] = {
        code: {"description": text, "content": content} for code, text in _REFUSALS.items()
    }
    for operation in (operation for path in result["paths"].values() for operation in path.values()):
        for code in _REFUSALS:
            operation["responses"].setdefault(code, {"$ref": f"#/components/responses/{code}"})
        operation["responses"]["414"] = {"description": "The web server refuses an address this long, in HTML."}
    return result
