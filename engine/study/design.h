#pragma once

#include "engine/study/protocol.h"

namespace vergence::study {

/// Orders of `count` conditions in which each directly follows each other equally often, and takes
/// each position equally often: `count` rows, or twice as many if that is odd. After Williams,
/// "Experimental designs balanced for the estimation of residual effects of treatments", 1949.
std::vector<std::vector<size_t>> williamsSquare(size_t count);

/// The share of right answers at which thresholds are given.
inline constexpr double kThresholdAccuracy = 0.8035;

/// An up-down staircase with unequal steps in the level's logarithm, after García-Pérez, "Forced-
/// choice staircases with fixed step sizes", 1998. Until the first mistake, each right answer takes
/// it down.
class Staircase {
 public:
  Staircase(const StaircaseRule& rule, Task task);

  double level() const { return level_; }
  void record(bool right);
  bool finished() const;
  size_t trials() const { return trials_; }
  /// The geometric mean of an even number of reversals, without the first two. Nothing if that
  /// leaves none, or if several are at the highest level, where even guessing makes them.
  std::optional<double> threshold() const;

 private:
  StaircaseRule rule_;
  double mostLevel_;
  double level_;
  int direction_ = 0;
  int rightInARow_ = 0;
  bool approaching_ = true;
  size_t trials_ = 0;
  std::vector<double> reversals_;
};

/// A step's standard form, and then its own questions.
std::vector<Question> questionsOf(const Step& step);
Question sicknessQuestion();

/// Nausea, oculomotor, disorientation and total, from the 16 ratings of 0 to 3 by their questions'
/// names. After Kennedy, Lane, Berbaum and Lilienthal, "Simulator Sickness Questionnaire", 1993.
/// Nothing unless all are there.
std::optional<glm::dvec4> ssqScores(const std::map<std::string, double>& ratings);

}  // namespace vergence::study
