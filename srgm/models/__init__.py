"""The growth models, and their registry. A new model is one file in `families` and one line here."""

from __future__ import annotations

from collections.abc import Iterable

from srgm.errors import LogError
from srgm.models.base import Model
from srgm.models.families import (
    constant_rate,
    cut_at_zero,
    gamma,
    geometric,
    goel_okumoto,
    hypergeometric,
    jelinski_moranda,
    littlewood_verrall,
    log_time,
    pareto,
    schick_wolverton,
    weibull,
)

MODELS: dict[str, Model] = {
    model.id: model
    for model in (
        jelinski_moranda.JelinskiMoranda(),
        schick_wolverton.SchickWolverton(),
        weibull.Weibull(),
        weibull.WeibullProcess(),
        goel_okumoto.GoelOkumoto(),
        gamma.DelayedS(),
        gamma.Gamma(),
        pareto.Pareto(),
        pareto.MusaOkumoto(),
        log_time.LogNormal(),
        log_time.LogLogistic(),
        log_time.Frechet(),
        cut_at_zero.TruncatedNormal(),
        cut_at_zero.InflectionS(),
        cut_at_zero.Gompertz(),
        cut_at_zero.TruncatedGumbelMin(),
        geometric.Geometric(),
        littlewood_verrall.LittlewoodVerrall(),
        constant_rate.ConstantRate(),
        hypergeometric.Hypergeometric(),
    )
}


def model_named(model_id: str) -> Model:
    if model_id not in MODELS:
        raise LogError(f"There is no model {str(model_id)[:40]!r}. Choose from {', '.join(MODELS)}.")
    return MODELS[model_id]


def models_for(log_kind: str) -> list[Model]:
    return [model for model in MODELS.values() if log_kind in model.log_kinds]


def chosen_models(log_kind: str, ids: Iterable[str] | None) -> list[Model]:
    """The models with these ids, or else all that suit this kind of log."""
    if ids is None:
        return models_for(log_kind)
    return [model_named(model_id) for model_id in dict.fromkeys([ids] if isinstance(ids, str) else ids)]
