"""A snapshot as the text and tables that the page and the stand-alone report lay out."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from typing import Any

from srgm.report.charts import backtest_chart, best_fit, charts, shown_at_first
from srgm.report.figures import Figure, backtest_records, size_of
from srgm.report.plot import pen_of
from srgm.report.snapshot import Snapshot
from srgm.schema import Document
from srgm.wording import STATUS_WORDS, TREND_WORDS, duration, figure, percent, plural, span, unit_name

KIND_WORDS = {
    "times": "Failure times",
    "intervals": "Times between failures",
    "counts": "Failures per period",
    "dates": "Dates of reports",
    "rounds": "Test rounds",
}
_TONES = {"growth": "good", "no-trend": "wary", "decay": "bad"}
_TRACK_RECORDS = {True: ("held up", "good"), False: ("missed too often", "bad"), None: ("no track record", "plain")}
_FIRST_CLAUSE = re.compile(r"([^(]*?)[.:] (.)(.*)", re.DOTALL)
_NUMBER_AND_UNIT = re.compile(r"(\d\S*)(.*)", re.DOTALL)


def view_of(snapshot: Snapshot) -> dict[str, Any]:
    document, words = snapshot["document"], snapshot["words"]
    lead, answer = _lead_and_rest(document["verdict"])
    return {
        "document": document,
        "size": _size(document["log"], snapshot["filters"]),
        "level": percent(document["settings"]["confidence"]),
        "lead": lead,
        "answer": answer,
        "tone": _TONES[document["trend"]["direction"]] if document["trend"] else "plain",
        "cards": [_card(each) for each in words["headline"]],
        "cautions": _cautions(snapshot),
        "further": words["further"],
        "availability": _availability(document),
        "charts": charts(snapshot),
        "trust": _trust(snapshot),
        "groups": [
            (group, TREND_WORDS[group["trend"]["direction"]] if group.get("trend") else "", figures)
            for group, figures in zip(document.get("groups", ()), words["groups"], strict=True)
        ],
        "backlog": snapshot["backlog"] and _backlog(snapshot["backlog"]),
        "columns": _model_columns(document),
        "models": _models(snapshot),
        "reading": _reading(document["log"]),
    }


def _size(log: dict[str, Any], filters: list[str]) -> str:
    only = f", only {', '.join(filters)}" if filters else ""
    return size_of(log) + only


def _lead_and_rest(verdict: str) -> tuple[str, str]:
    """Its first clause becomes a heading."""
    parts = _FIRST_CLAUSE.fullmatch(verdict)
    return (f"{parts[1]}.", parts[2].upper() + parts[3]) if parts else (verdict, "")


def _card(headline: dict[str, str]) -> dict[str, str]:
    parts = _NUMBER_AND_UNIT.fullmatch(headline["value"])
    return headline | {"number": parts[1] if parts else "", "unit": parts[2].strip() if parts else headline["value"]}


def _cautions(snapshot: Snapshot) -> list[str]:
    """A failed backtest belongs beside the answer, not only further down."""
    backtest = snapshot["backtest"]
    missed = [backtest["verdict"]] if backtest and backtest["trusted"] is False else []
    return [*missed, *snapshot["document"]["cautions"]]


def _availability(document: Document) -> str | None:
    settings, unit = document["settings"], document["log"]["unit"]
    if settings["target_availability"] is None:
        return None
    return (
        f"An availability of {settings['target_availability'] * 100:.10g}%, with repairs of "
        f"{duration(settings['mttr'], unit)}, needs an MTTF of {duration(settings['target_mttf'], unit)}."
    )


def _trust(snapshot: Snapshot) -> dict[str, Any] | None:
    document, backtest = snapshot["document"], snapshot["backtest"]
    if backtest is None:
        return None
    direction, names = document["trend"]["direction"], {model["id"]: model["name"] for model in document["models"]}
    return {
        "trend": (TREND_WORDS[direction], _TONES[direction], snapshot["words"]["trend"]),
        "backtest": (*_TRACK_RECORDS[backtest["trusted"]], backtest["verdict"]),
        "chart": backtest_chart(snapshot),
        "cuts": [
            (
                f"{_moment(snapshot, cut['time'])} to {_moment(snapshot, cut['until'])}",
                f"{figure(cut['forecast']['value'])} ({span(cut['forecast'])})",
                f"{cut['actual']:,}{'' if cut['held'] else ' (missed)'}",
            )
            for cut in backtest["cuts"]
        ],
        "records": backtest_records(backtest, names),
    }


def _moment(snapshot: Snapshot, time: float) -> str:
    if calendar := snapshot["series"]["calendar"]:
        moment = datetime.fromisoformat(calendar["origin"]) + timedelta(days=time / calendar["units_per_day"])
        return moment.date().isoformat()
    return figure(time)


def _backlog(backlog: dict[str, Any]) -> dict[str, Any]:
    if not backlog["keeps_up"]:
        outlook = "By this export, new bugs now come faster than bugs have been closed, so the backlog would grow."
    elif backlog["open_now"]:
        clear = duration(backlog["time_to_clear"], "days")
        outlook = f"Fixing keeps up with new reports. At this pace, the open bugs are cleared in about {clear}."
    else:
        outlook = "Fixing keeps up with new reports, and no bug is open."
    later = f"{backlog['closed_later']:,} of them closed later" if backlog["closed_later"] else ""
    return {
        "outlook": outlook,
        "figures": [
            Figure("Open at the end of the log", plural(backlog["open_now"], "bug"), remark=later),
            Figure("Closed", f"{figure(7 * backlog['team_fix_rate'])} a week", remark="while any bug was open"),
            Figure("Arriving", f"{figure(7 * backlog['arrival_rate'])} a week", remark="at the MTTF now"),
        ],
    }


def _model_columns(document: Document) -> dict[str, str]:
    titles = {"remaining": "Faults remaining", "mttf": "MTTF now", "time_to_target": "Time to target"}
    return {key: title for key, title in titles.items() if any(model[key] for model in document["models"])}


def _models(snapshot: Snapshot) -> list[dict[str, Any]]:
    """The core models first, then the others from the best fit down."""
    document = snapshot["document"]
    best, shown, unit = best_fit(document), shown_at_first(document), document["log"]["unit"]
    ordered = sorted(document["models"], key=lambda m: (0, 0) if m["core"] else (1 + (m["aic"] is None), m["aic"] or 0))
    return [
        {
            **model,
            "pen": pen_of(model["id"]),
            "drawn": model["id"] in snapshot["series"]["models"],
            "shown": model["id"] in shown,
            "best": model["id"] == best and len(ordered) > 1,
            "status_words": STATUS_WORDS[model["status"]],
            "aic_words": "–" if model["aic"] is None else f"{model['aic']:,.1f}",
            "cells": [_model_cell(model[key], key, unit) for key in _model_columns(document)],
            "details": _model_details(model),
        }
        for model in ordered
    ]


def _model_cell(estimate: dict[str, Any] | None, key: str, unit: str | None) -> tuple[str, str]:
    if estimate is None:
        return "–", ""
    endless = "never" if key == "time_to_target" else "endless"
    value = figure(estimate["value"]) if key == "remaining" else duration(estimate["value"], unit, endless)
    return value, "" if estimate["low"] == estimate["high"] else span(estimate, endless)


def _model_details(model: dict[str, Any]) -> list[tuple[str, str]]:
    details = [(name, "∞" if value is None else f"{value:.6g}") for name, value in model["params"].items()]
    details += [
        (name, f"{model[key]:,.2f}") for key, name in (("loglik", "Log-likelihood"), ("bic", "BIC")) if model[key]
    ]
    if goodness := model["goodness"]:
        details.append(("Fit test, p", figure(goodness["p_value"])))
    if failures := model["failures_to_target"]:
        details.append(("Failures to target", figure(failures["value"])))
    return details


def _reading(log: dict[str, Any]) -> list[Figure]:
    reading = log["reading"]
    reasons = reading["left_out"]
    left_out = "; ".join(f"{reason} ({rows:,})" if len(reasons) > 1 else reason for reason, rows in reasons.items())
    sheet = f"sheet {reading['sheet']}" if reading["sheet"] else ""
    return [
        Figure("Column", reading["column"], remark=sheet),
        Figure("Kind", KIND_WORDS.get(reading["kind"], reading["kind"])),
        Figure("Unit", unit_name(log["unit"]) if log["unit"] else "not named"),
        Figure("Rows used", f"{reading['rows_used']:,} of {reading['rows']:,}"),
        Figure("Left out", f"{reading['rows'] - reading['rows_used']:,}" if left_out else "none", remark=left_out),
    ]
