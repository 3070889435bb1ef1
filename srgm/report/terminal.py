"""Results as text for a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from srgm.models import MODELS
from srgm.report.figures import backtest_records, further_figures, headline_figures, size_of, trend_sentence
from srgm.schema import Document
from srgm.wording import STATUS_WORDS, figure, percent, printable, span, unit_name

WIDTH_OF_A_PIPE = 120


class Terminal:
    """Everything is printed as plain text: a user's cell can hold no markup and no control character."""

    def __init__(self) -> None:
        self._console = Console(highlight=False)
        if not self._console.is_terminal:
            self._console.width = WIDTH_OF_A_PIPE

    def _text(self, text: str, style: str = "") -> Text:
        encoding = self._console.encoding
        return Text(printable(text, 2000).encode(encoding, "replace").decode(encoding), style=style)

    def say(self, text: str = "", style: str = "") -> None:
        self._console.print(self._text(text, style), soft_wrap=not self._console.is_terminal)

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for title in header:
            table.add_column(self._text(title), overflow="fold")
        for row in rows:
            table.add_row(*map(self._text, row))
        self.say()
        self._console.print(table)

    def remarks(self, title: str, lines: Sequence[str]) -> None:
        if lines:
            self.say()
            self.say(title, "bold")
            for line in lines:
                self.say(f"- {line}")


def print_analysis(document: Document) -> None:
    out, log, level = Terminal(), document["log"], percent(document["settings"]["confidence"])
    out.say(document["verdict"], "bold")
    out.table(["Figure", "Estimate", f"{level} range", ""], [*headline_figures(document), *further_figures(document)])
    out.remarks("Take care", document["cautions"])
    if "groups" in document:
        _print_groups(out, document)
    out.remarks("Trend", [trend_sentence(document)] if document["trend"] else [])
    _print_models(out, document)
    out.remarks("The log", [f"{size_of(log)}.", *log["notes"]])


def _print_groups(out: Terminal, document: Document) -> None:
    figures = [each.label for each in headline_figures(document)]
    rows, refusals = [], []
    for group in document["groups"]:
        cells = ["–"] * len(figures)
        if "error" in group:
            refusals.append(f"{group['group']}: {group['error']['message']}")
        else:
            cells = [f"{each.value} ({each.range})" if each.range else each.value for each in headline_figures(group)]
        rows.append([group["group"], f"{group['log']['failures']:,}", *cells])
    out.table([document["by"], "Failures", *figures], rows)
    out.remarks("Groups with no result", refusals)


def _print_models(out: Terminal, document: Document) -> None:
    models = sorted(document["models"], key=lambda model: (not model["core"], model["aic"] is None, model["aic"] or 0))
    unit = unit_name(document["log"]["unit"])
    columns = {"remaining": "Remaining", "mttf": f"MTTF now, {unit}", "time_to_target": f"To target, {unit}"}
    columns = {key: title for key, title in columns.items() if any(model[key] for model in models)}
    rows = [
        [
            model["name"],
            STATUS_WORDS[model["status"]],
            "–" if model["aic"] is None else f"{model['aic']:.1f}",
            model["goodness"]["verdict"] if model["goodness"] else "–",
            *(_with_range(model[key], "never" if key == "time_to_target" else "∞") for key in columns),
        ]
        for model in models
    ]
    out.table(["Single model", "Status", "AIC", "Fit", *columns.values()], rows)
    alike: dict[str, list[str]] = {}
    for model in models:
        for note in model["notes"]:
            alike.setdefault(note, []).append(model["name"])
    notes = [f"{', '.join(names)}: {note}" for note, names in alike.items()]
    if len(models) <= 3:
        notes += [f"{model['name']}: {_parameters(model)}" for model in models if model["params"]]
    out.remarks("Notes on the models", notes)


def _parameters(model: dict[str, Any]) -> str:
    return ", ".join(f"{name} = {'∞' if value is None else f'{value:.6g}'}" for name, value in model["params"].items())


def _with_range(estimate: dict[str, Any] | None, endless: str) -> str:
    if estimate is None:
        return "–"
    value = figure(estimate["value"], endless)
    return value if estimate["low"] == estimate["high"] else f"{value} ({span(estimate, endless)})"


def print_backtest(result: dict[str, Any], unit: str | None) -> None:
    out = Terminal()
    out.say(result["verdict"], "bold")
    if not result["cuts"]:
        return

    def outcome(prediction: dict[str, Any]) -> list[str]:
        missed = "" if prediction["held"] else " (missed)"
        return [_with_range(prediction["forecast"], "∞"), f"{prediction['actual']:,}{missed}"]

    out.table(
        [f"Cut, {unit_name(unit)}", "Failures by then", "Until", "Forecast", "Came", "Forecast to the end", "Came"],
        (
            [figure(cut["time"]), f"{cut['failures']:,}", figure(cut["until"]), *outcome(cut), *outcome(cut["to_end"])]
            for cut in result["cuts"]
        ),
    )
    records = backtest_records(result, {model.id: model.name for model in MODELS.values()})
    out.table(["Method", "Range held", "Prequential log-likelihood", "u-plot distance"], records)
    out.say()
    out.say("A higher log-likelihood is better. A lower u-plot distance means less bias.")


def print_gate(result: dict[str, Any]) -> None:
    out = Terminal()
    out.say("PASS" if result["passed"] else "FAIL", "bold")
    for check in result["checks"]:
        out.say(f"{'pass' if check['passed'] else 'FAIL'}  {check['message']}")
    out.remarks("Notes on the log", result["log"]["notes"])
