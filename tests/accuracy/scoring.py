# SPDX-License-Identifier: MIT
"""Compares beats and rates with a reference. Times are in seconds, and lists of them are sorted."""

import bisect
import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

TOLERANCE_S = 0.15
FIRST_BEAT_S = 5
UNSCORED_END_S = 1
# A pulse follows its R wave by the time that it travels, and by the delays of the instrument.
PULSE_LAGS_S = [ms / 1000 for ms in range(-600, 1201, 40)]
DISPUTE_MARGIN_S = 2

FIRST_RATE_S = 15
RATE_SPAN_S = 8
RATE_TOLERANCE_PER_MIN = 5
RATE_TOLERANCE_SHARE = 0.1

FIRST_BREATH_S = 45
BREATH_STEP_S = 2
BREATH_SPAN_S = 32
ANNOTATORS_AGREE_PER_MIN = 2


@dataclass
class Reference:
    duration_s: float
    beats_s: list[float]
    left_out: list[tuple[float, float]] = field(default_factory=list)

    def is_sound(self, from_s: float, to_s: float) -> bool:
        return all(to_s < start or end < from_s for start, end in self.left_out)

    def scores_beat_at(self, time_s: float) -> bool:
        return (FIRST_BEAT_S <= time_s <= self.duration_s - UNSCORED_END_S
                and self.is_sound(time_s, time_s))


@dataclass
class Score:
    """Counts and errors, which add up over records."""

    n_true_beats: int = 0
    n_false_beats: int = 0
    offsets_s: list[float] = field(default_factory=list)  # one for each true beat found
    delays_s: list[float] = field(default_factory=list)
    n_rates: int = 0
    n_right_rates: int = 0
    n_wrong_rates: int = 0
    n_breath_rates: int = 0
    breath_errors: list[list[float]] = field(default_factory=list)  # a list for each record


def pooled(scores: Iterable[Score]) -> Score:
    total = Score()
    for score in scores:
        for name, value in vars(score).items():
            setattr(total, name, getattr(total, name) + value)
    return total


def pair_up(first: list[float], second: list[float]) -> list[tuple[float, float]]:
    """Pairs marks one to one within the tolerance, the earliest first."""
    pairs = []
    i = j = 0
    while i < len(first) and j < len(second):
        distance_s = second[j] - first[i]
        if abs(distance_s) <= TOLERANCE_S:
            pairs.append((first[i], second[j]))
        i += distance_s >= -TOLERANCE_S
        j += distance_s <= TOLERANCE_S
    return pairs


def agreed_reference(duration_s: float, first: list[float], second: list[float]) -> Reference:
    """The beats that two detectors both found, less the time around any that only one found."""
    pairs = pair_up(first, second)
    agreed = [time_s for time_s, _ in pairs]
    disputed = (set(first) - set(agreed)) | (set(second) - {time_s for _, time_s in pairs})
    return Reference(duration_s, agreed, [(time_s - DISPUTE_MARGIN_S, time_s + DISPUTE_MARGIN_S)
                                          for time_s in sorted(disputed)])


def pulse_lag(beats_s: list[float], pulses_s: list[float]) -> float:
    """The constant that brings most pulses on to their beats; of equals, the one nearest 0."""
    pairs_at = {lag_s: pair_up([time_s + lag_s for time_s in beats_s], pulses_s)
                for lag_s in sorted(PULSE_LAGS_S, key=abs)}
    lag_s, pairs = max(pairs_at.items(), key=lambda item: len(item[1]))
    return lag_s + (statistics.median(pulse - beat for beat, pulse in pairs) if pairs else 0)


def score_beats(reference: Reference, found_s: list[float], reported_at_s: list[float],
                lag_s: float = 0) -> Score:
    found = sorted(time_s - lag_s for time_s in found_s)
    true_beats = list(filter(reference.scores_beat_at, reference.beats_s))
    claims = list(filter(reference.scores_beat_at, found))
    # Each side is paired with all of the other, so that a pair across an edge is no error.
    return Score(
        n_true_beats=len(true_beats),
        n_false_beats=len(claims) - len(pair_up(claims, reference.beats_s)),
        offsets_s=[abs(mark - beat) for beat, mark in pair_up(true_beats, found)],
        delays_s=[report - time_s for time_s, report in zip(found_s, reported_at_s)
                  if reference.scores_beat_at(time_s)])


def mean_rate(marks_s: list[float], from_s: float, to_s: float) -> float | None:
    """Marks a minute, given at least two intervals."""
    first = bisect.bisect_left(marks_s, from_s)
    last = bisect.bisect_right(marks_s, to_s) - 1
    return 60 * (last - first) / (marks_s[last] - marks_s[first]) if last - first >= 2 else None


def score_rates(reference: Reference, shown: Mapping[int, float]) -> Score:
    score = Score()
    for second in range(FIRST_RATE_S, int(reference.duration_s)):
        true_rate = mean_rate(reference.beats_s, second - RATE_SPAN_S, second)
        if true_rate is None or not reference.is_sound(second - RATE_SPAN_S, second):
            continue
        score.n_rates += 1
        if second in shown:
            tolerance = max(RATE_TOLERANCE_PER_MIN, RATE_TOLERANCE_SHARE * true_rate)
            is_right = abs(shown[second] - true_rate) <= tolerance
            score.n_right_rates += is_right
            score.n_wrong_rates += not is_right
    return score


def score_breathing(breaths_s: list[list[float]], duration_s: float,
                    shown: Mapping[int, float]) -> Score:
    true_rates = {}
    for second in range(FIRST_BREATH_S, int(duration_s), BREATH_STEP_S):
        one, other = (mean_rate(marks, second - BREATH_SPAN_S, second) for marks in breaths_s)
        if one and other and abs(one - other) <= ANNOTATORS_AGREE_PER_MIN:
            true_rates[second] = (one + other) / 2
    errors = [abs(shown[second] - rate) for second, rate in true_rates.items() if second in shown]
    return Score(n_breath_rates=len(true_rates), breath_errors=[errors] if errors else [])
