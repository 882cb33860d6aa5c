# SPDX-License-Identifier: MIT
"""Runs every method on one record."""

from . import annotations, scoring
from .databases import Record, read_header
from .scoring import Reference, Score
from .vitalsctl import Analysis, Vitalsctl, method_settings

# BIDMC labels no beats. These two, on the lead that all of its records have, stand in.
WITNESSES = ("adaptive", "pan-tompkins")
WITNESS_LEAD = "II"


def analyze_by_each(vitalsctl: Vitalsctl, record: Record, key: str) -> dict[str, Analysis]:
    arguments = record.arguments(record.database.role, record.database.column)
    return {f"{key}={method}": vitalsctl.analyze(arguments, method_settings(key, method))
            for method in vitalsctl.methods(key)}


def score_heartbeats(reference: Reference, analysis: Analysis, quantity: str,
                     lag_s: float = 0) -> Score:
    return scoring.pooled([
        scoring.score_beats(reference, analysis.beats_s, analysis.reported_at_s, lag_s),
        scoring.score_rates(reference, analysis.series(quantity))])


def score_ecg(vitalsctl: Vitalsctl, record: Record) -> tuple[Reference, dict[str, Score]]:
    marks = annotations.read_annotations(record.labels)
    analyses = analyze_by_each(vitalsctl, record, "ecg.method")
    rate_hz, n_samples = read_header(record.signals)
    reference = Reference(n_samples / rate_hz, annotations.beat_times(marks, rate_hz),
                          annotations.flutter_spans(marks, rate_hz))
    return reference, {name: score_heartbeats(reference, analysis, "heart_rate")
                       for name, analysis in analyses.items()}


def score_ppg(vitalsctl: Vitalsctl, record: Record) -> tuple[Reference, dict[str, Score]]:
    breaths_s = annotations.read_breaths(record.labels, record.database.rate_hz)
    first, second = (vitalsctl.analyze(record.arguments("ecg", WITNESS_LEAD),
                                       method_settings("ecg.method", method))
                     for method in WITNESSES)
    reference = scoring.agreed_reference(len(first.seconds), sorted(first.beats_s),
                                         sorted(second.beats_s))
    scores = {}
    for name, analysis in analyze_by_each(vitalsctl, record, "ppg.method").items():
        lag_s = scoring.pulse_lag(reference.beats_s, sorted(analysis.beats_s))
        scores[name] = score_heartbeats(reference, analysis, "pulse_rate", lag_s)
    for name, analysis in analyze_by_each(vitalsctl, record, "respiration.method").items():
        scores[name] = scoring.score_breathing(breaths_s, reference.duration_s,
                                               analysis.series("respiration_rate"))
    return reference, scores


def score_record(vitalsctl: Vitalsctl, record: Record) -> tuple[Reference, dict[str, Score]]:
    return (score_ecg if record.database.role == "ecg" else score_ppg)(vitalsctl, record)
