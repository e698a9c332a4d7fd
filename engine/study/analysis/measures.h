#pragma once

#include "engine/study/analysis/psychometric.h"
#include "engine/study/analysis/statistics.h"
#include "engine/study/log.h"

namespace vergence::study {

/// One outcome of a step, across its conditions. Each participant gives one value for each.
struct Measure {
  enum class Kind : uint8_t { Share, Plain, Rank, Logarithmic };

  struct Cell {
    double value = NAN;
    double trials = 0.0;
  };
  struct Pair {
    size_t first = 0;
    size_t second = 0;
    Test test;
    double correctedP = NAN;
  };

  std::string step;
  std::string name;
  std::string label;
  Kind kind = Kind::Plain;
  std::vector<std::string> conditions{};
  double chance = NAN;
  glm::dvec2 scale{NAN};  ///< Its ends, if it has any.

  std::vector<std::vector<Cell>> cells{};  ///< By sitting, then condition.
  std::vector<Estimate> estimates{};
  /// The rest is from those who have a value in every condition, if they are at least two.
  size_t complete = 0;
  std::vector<Estimate> pooled{};  ///< Of ratings.
  std::optional<Test> overall{};
  std::vector<Pair> pairs{};

  size_t participantsIn(size_t condition) const;
};

/// A sitting's rows of a step, without those that are void.
std::vector<const Record*> rowsOf(const Sitting& sitting, const Step& step);
/// Adds those of one condition.
void countLevels(std::span<const Record* const> rows, const std::string& condition,
                 LevelCounts& counts);

/// The name under which the sickness scores of all steps are compared.
inline constexpr const char* kSicknessStep = "(sickness)";
/// And that of the ratings of several blocks together.
inline constexpr const char* kRatingsStep = "(all ratings)";

/// Of everything but practice, in the protocol's order. Fits take most of the time, so they may be
/// left out.
std::vector<Measure> measuresOf(const Results& results, bool fits = true);

}  // namespace vergence::study
