"""The JSON Schema of an analysis, as the API gives it."""

from __future__ import annotations

from typing import Any

from srgm.analysis.document import MODEL_ESTIMATES
from srgm.readers.options import KINDS
from srgm.schema import SCHEMA
from srgm.wording import STATUS_WORDS, TREND_WORDS

Schema = dict[str, Any]

TEXT: Schema = {"type": "string"}
NUMBER: Schema = {"type": "number"}
COUNT: Schema = {"type": "integer", "minimum": 0}
SWITCH: Schema = {"type": "boolean"}
SHARE: Schema = {"type": "number", "minimum": 0, "maximum": 1}


def record(optional: tuple[str, ...] = (), **keys: Schema) -> Schema:
    return {"type": "object", "properties": keys, "required": [key for key in keys if key not in optional]}


def list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def map_of(value: Schema) -> Schema:
    return {"type": "object", "additionalProperties": value}


def one_of(*words: str) -> Schema:
    return {"type": "string", "enum": list(words)}


def named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def or_null(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def _each(schema: Schema, *keys: str) -> dict[str, Any]:
    return dict.fromkeys(keys, schema)


_DATE = or_null({"type": "string", "format": "date"})
_ESTIMATE = or_null(named("Estimate"))
_RESULTS: dict[str, Any] = {
    "schema": {"type": "integer", "const": SCHEMA},
    "log": named("Log"),
    "settings": named("Settings"),
    "trend": or_null(named("Trend")),
    "models": list_of(named("Model")),
    "forecast": or_null(named("Forecast")),
    "verdict": TEXT | {"description": "The answer in plain words."},
    "cautions": list_of(TEXT),
}

SCHEMAS: dict[str, Schema] = {
    "Analysis": record(
        id=TEXT,
        url=TEXT | {"description": "The path of its page on this server."},
        **_RESULTS,
        by=TEXT,
        groups=list_of({"anyOf": [named("Group"), named("RefusedGroup")]}),
        optional=("by", "groups"),
    ),
    "Group": record(group=TEXT, **_RESULTS),
    "RefusedGroup": record(group=TEXT, log=named("Log"), error=record(message=TEXT)),
    "Estimate": record(**_each(or_null(NUMBER), "value", "low", "high"))
    | {"description": "A figure and its range. Inside it, null means endless or never."},
    "Log": record(
        kind=one_of("times", "counts", "rounds"),
        failures=COUNT,
        end=NUMBER | {"description": "The observed length. It and every other time are in `unit`."},
        unit=or_null(TEXT),
        first=_DATE,
        last=_DATE,
        notes=list_of(TEXT),
        reading=named("Reading"),
        optional=("reading",),
    ),
    "Reading": record(
        format=TEXT,
        **_each(or_null(TEXT), "encoding", "delimiter", "sheet"),
        column=TEXT,
        kind=one_of(*KINDS),
        rows=COUNT,
        rows_used=COUNT,
        left_out=map_of(COUNT),
        columns=list_of(TEXT),
        facets=map_of(map_of(COUNT)),
    ),
    "Settings": record(
        confidence=SHARE,
        **_each(or_null(NUMBER), "target_mttf", "horizon", "deadline", "mission", "lifetime", "hours_per_day"),
        **_each(or_null(NUMBER), "cost_time", "cost_fix", "cost_field", "target_availability", "mttr"),
        optional=("target_availability", "mttr"),
    ),
    "Trend": record(
        laplace=NUMBER,
        p_value=SHARE,
        verdict=one_of(*TREND_WORDS),
        direction=one_of(*TREND_WORDS),
        since=or_null(NUMBER),
        change_point=or_null(record(time=NUMBER, rate_before=NUMBER, rate_after=NUMBER)),
    ),
    "Model": record(
        id=TEXT,
        name=TEXT,
        core=SWITCH,
        status=one_of(*STATUS_WORDS),
        params=map_of(or_null(NUMBER)),
        **_each(or_null(NUMBER), "loglik", "aic", "bic"),
        goodness=or_null(record(test=TEXT, statistic=NUMBER, p_value=NUMBER, verdict=one_of("adequate", "poor"))),
        notes=list_of(TEXT),
        **_each(_ESTIMATE, *MODEL_ESTIMATES),
    ),
    "Forecast": record(
        growing=SWITCH,
        **_each(named("Estimate"), "remaining", "mttf", "time_to_next_failure", "time_to_find_all"),
        **_each(_ESTIMATE, "new_failures", "time_to_target", "failures_to_target", "reliability"),
        cumulative_mttf=NUMBER,
        target_date=or_null(record(**_each(_DATE, "value", "low", "high"))),
        **_each(or_null(SHARE), "chance_met", "chance_by_deadline"),
        extrapolation=SWITCH,
        release=or_null(record(**_each(or_null(NUMBER), "wait", "cost", "cost_now"), date=_DATE)),
        weights=map_of(NUMBER),
        endless_weight=NUMBER,
        dispersion=NUMBER,
    ),
}
