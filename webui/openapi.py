"""The API's OpenAPI description. The shape of an analysis is in webui.document_schema."""

from __future__ import annotations

from typing import Any

from srgm import __version__
from srgm.models import MODELS
from srgm.readers import MAX_BYTES
from webui.document_schema import SCHEMAS, TEXT, Schema, list_of, named, one_of, record
from webui.fields import FIELDS

_ERRORS = {
    "400": "The request is malformed, names an unknown field, or has a Host that isn't allowed.",
    "401": "The access token is missing or wrong.",
    "403": "A browser sent the request from another site.",
    "404": "There is no such analysis.",
    "413": f"The upload is larger than {MAX_BYTES >> 20} MB.",
    "422": "The file or an option can't be used. With `field` and `choices`, one of those values settles it.",
    "503": "Too many analyses are waiting, or the data folder can't be reached. Try again after `Retry-After` seconds.",
}
_ERROR = record(
    error=record(
        message=TEXT, field=TEXT, choices=list_of(record(value=TEXT, label=TEXT)), optional=("field", "choices")
    )
)


def description() -> dict[str, Any]:
    analysis_id = {"name": "id", "in": "path", "required": True, "schema": TEXT}
    created = _reply("The analysis, which is on disk by now.", named("Analysis"), Location=TEXT)
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "srgm",
            "version": __version__,
            "description": "Software reliability growth. Later versions may add keys to any object.",
        },
        "security": [{}, {"token": []}],
        "paths": {
            "/api/v1/analyses": {
                "post": _operation("createAnalysis", "Analyse a log, and save the result", {"201": created}, *_ERRORS)
                | {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _form()}}}},
            },
            "/api/v1/analyses/{id}": {
                "parameters": [analysis_id],
                "get": _operation(
                    "readAnalysis",
                    "Read a saved analysis",
                    {"200": _reply("The analysis, as it was first given.", named("Analysis"))},
                    *("400", "401", "404", "503"),
                ),
                "delete": _operation(
                    "deleteAnalysis",
                    "Delete an analysis, and its upload unless another analysis uses it",
                    {"204": {"description": "Deleted."}},
                    *("400", "401", "403", "404", "503"),
                ),
            },
            "/api/v1/openapi.json": {
                "get": _operation(
                    "describe", "This description", {"200": _reply("OpenAPI 3.1.", {"type": "object"})}, "400", "401"
                )
            },
            "/healthz": {
                "get": _operation("checkHealth", "Liveness", {"200": _reply("Up.", record(status=one_of("ok")))}, "400")
                | {"security": []}
            },
        },
        "components": {
            "schemas": {**SCHEMAS, "Error": _ERROR},
            "securitySchemes": {
                "token": {"type": "http", "scheme": "bearer", "description": "Needed where SRGM_TOKEN is set."}
            },
        },
    }


def _operation(name: str, summary: str, success: dict[str, Any], *errors: str) -> dict[str, Any]:
    failures = {
        status: _reply(
            _ERRORS[status], named("Error"), **({"Retry-After": {"type": "integer"}} if status == "503" else {})
        )
        for status in errors
    }
    return {"operationId": name, "summary": summary, "responses": success | failures}


def _reply(meaning: str, schema: Schema, **headers: Schema) -> dict[str, Any]:
    reply = {"description": meaning, "content": {"application/json": {"schema": schema}}}
    return reply | ({"headers": {name: {"schema": kind} for name, kind in headers.items()}} if headers else {})


def _form() -> Schema:
    listed = {"model": one_of(*MODELS), "all_rows": {"type": "boolean"}}
    options = {}
    for name, field in FIELDS.items():
        value = listed.get(name) or (one_of(*field.choices) if field.choices else TEXT)
        options[name] = (list_of(value) if field.repeats else value) | {"description": f"{field.label}. {field.hint}"}
    files = list_of({"type": "string", "format": "binary"})
    return {
        "type": "object",
        "properties": {
            "file": files | {"description": "The log. Several files are parts of one export."},
            "previous": TEXT
            | {
                "description": "The id of an analysis to point back to. Its upload is used if there is no file, and "
                "its options hold unless they are given anew or blank. A new file doesn't inherit `end`."
            },
            **options,
        },
        "anyOf": [{"required": ["file"]}, {"required": ["previous"]}],
        "additionalProperties": False,
    }
