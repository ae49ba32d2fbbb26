"""What the generated schema cannot learn from the views."""

from typing import Any

_REFUSALS = {
    "400": "The input, or a rule, refuses the request.",
    "401": "There is no valid token.",
    "403": "Your roles do not allow it.",
    "404": "It does not exist, or is not yours to see.",
    "409": "It conflicts with what has happened since.",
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
    return result
