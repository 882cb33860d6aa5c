# SPDX-License-Identifier: MIT
import unittest

from . import report, scoring
from .scoring import Reference, Score

EACH_SECOND = [float(second) for second in range(100)]


class Beats(unittest.TestCase):
    def test_marks_pair_one_to_one_within_150_ms(self):
        self.assertEqual(scoring.pair_up([1, 2, 3, 3.1, 5], [0.9, 1.1, 2.16, 3.05, 4.86]),
                         [(1, 0.9), (3, 3.05), (5, 4.86)])

    def test_misses_and_inventions_count_only_where_the_reference_holds(self):
        reference = Reference(21, EACH_SECOND[:22], left_out=[(14.5, 16.5)])
        found = [time_s + 0.01 for time_s in EACH_SECOND[:22] if time_s not in (2, 8, 9, 15)]
        found += [3.5, 10.5, 15.5, 20.5]
        score = scoring.score_beats(reference, found, [time_s + 0.3 for time_s in found])
        self.assertEqual((score.n_true_beats, len(score.offsets_s), score.n_false_beats),
                         (14, 12, 1))
        self.assertEqual(report.beat_cells(score)[:5], ["88.89", "85.71", "92.31", "10", "300"])

    def test_the_lag_of_the_pulse_is_found(self):
        beats = [i + 0.07 * (i * i % 7) for i in range(50)]
        for lag_s in (-0.4, 0.25, 1.1):
            self.assertAlmostEqual(scoring.pulse_lag(beats, [t + lag_s for t in beats]), lag_s)
        self.assertEqual(scoring.pulse_lag(beats, []), 0)

    def test_the_time_around_a_disputed_beat_is_left_out(self):
        reference = scoring.agreed_reference(30, [1, 10, 20], [1.1, 15, 20])
        self.assertEqual(reference, Reference(30, [1, 20], [(8, 12), (13, 17)]))


class Rates(unittest.TestCase):
    def test_a_rate_is_right_wrong_or_withheld(self):
        reference = Reference(40, EACH_SECOND, left_out=[(25.5, 26.5)])
        score = scoring.score_rates(reference, {10: 0, 15: 60, 16: 65.9, 17: 66.1, 34: 0, 35: 30})
        self.assertEqual(score, Score(n_rates=16, n_right_rates=2, n_wrong_rates=2))

    def test_a_slow_rate_may_be_5_off(self):
        score = scoring.score_rates(Reference(17, EACH_SECOND[::2]), {15: 34.9, 16: 35.1})
        self.assertEqual(score, Score(n_rates=2, n_right_rates=1, n_wrong_rates=1))

    def test_breathing_counts_where_the_annotators_agree(self):
        shown = {44: 0, 45: 16, 46: 0, 47: 12}
        agreed = scoring.score_breathing([EACH_SECOND[::4], EACH_SECOND[1::4]], 52, shown)
        self.assertEqual(agreed, Score(n_breath_rates=4, breath_errors=[[1, 3]]))
        self.assertEqual(scoring.score_breathing([EACH_SECOND[::4], EACH_SECOND[::5]], 52, shown),
                         Score())

        others = [Score(n_breath_rates=2, breath_errors=[[error]]) for error in (1, 7)]
        self.assertEqual(report.breath_cells(scoring.pooled([agreed, *others])),
                         ["3.00", "2.00", "50.00"])
