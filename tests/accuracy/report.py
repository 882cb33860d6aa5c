# SPDX-License-Identifier: MIT
"""Turns scores into Markdown."""

import statistics
from collections.abc import Sequence

from .scoring import Score

HEADINGS = ("Method", "Database", "Beat F1", "Found", "Real", "Offset", "Delay", "Rate right",
            "Rate wrong", "Breath error", "Median", "Shown")

LEGEND = """\
- Beats match the reference one to one within 150 ms. *Found* is the share of true beats that were
  found, and *Real* that of the found beats that were true, both in percent, as is F1. *Offset* is
  the median distance from the reference mark, and *Delay* the 99th percentile of the time from a
  beat to its report, both in ms. Ventricular flutter is left out.
- *Rate right* and *Rate wrong* are percent of all seconds, with a rate within or beyond 5 a minute
  or 10 % of the reference's mean over 8 s. In the remainder the rate was withheld.
- *Breath error* is the mean error a minute, from the PPG alone, against the mean over 32 s where
  both annotators agree within 2. *Median* is that of the records' errors; *Shown* is in percent.
- Methods other than `adaptive` run with `quality.method=none`."""


def percent(part: float, whole: float) -> str:
    return f"{100 * part / whole:.2f}" if whole else "-"


def percentile_ms(times_s: list[float], rank: int) -> str:
    if not times_s:
        return "-"
    return f"{1000 * sorted(times_s)[(len(times_s) - 1) * rank // 100]:.0f}"


def beat_cells(score: Score) -> list[str]:
    n_found = len(score.offsets_s)
    n_claimed = n_found + score.n_false_beats
    cells = [percent(2 * n_found, score.n_true_beats + n_claimed),
             percent(n_found, score.n_true_beats), percent(n_found, n_claimed),
             percentile_ms(score.offsets_s, 50), percentile_ms(score.delays_s, 99),
             percent(score.n_right_rates, score.n_rates),
             percent(score.n_wrong_rates, score.n_rates)]
    return cells if score.n_true_beats else [""] * len(cells)


def breath_cells(score: Score) -> list[str]:
    errors = [error for record in score.breath_errors for error in record]
    if not errors:
        return ["-", "-", "0.00"] if score.n_breath_rates else ["", "", ""]
    return [f"{statistics.fmean(errors):.2f}",
            f"{statistics.median_low(map(statistics.fmean, score.breath_errors)):.2f}",
            percent(len(errors), score.n_breath_rates)]


def score_row(method: str, database: str, score: Score) -> list[str]:
    return [f"`{method}`", database, *beat_cells(score), *breath_cells(score)]


def markdown_table(headings: Sequence[str], rows: Sequence[Sequence[str]], n_texts: int) -> str:
    """Lines up in a terminal too. After the first `n_texts` columns come numbers."""
    widths = [max(map(len, column)) for column in zip(headings, *rows)]
    rule = ["-" * (width - 1) + ("-" if i < n_texts else ":") for i, width in enumerate(widths)]
    return "\n".join(
        "| " + " | ".join(cell.ljust(width) if i < n_texts else cell.rjust(width)
                          for i, (cell, width) in enumerate(zip(row, widths))) + " |"
        for row in [headings, rule, *rows])
