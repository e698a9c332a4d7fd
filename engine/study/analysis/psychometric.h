#pragma once

#include <glm/glm.hpp>

#include <map>
#include <optional>

namespace vergence::study {

/// The share of right answers of two: a cumulative Gaussian in the level's logarithm, from a half
/// to 98%.
struct Psychometric {
  double threshold = 1.0;  ///< Where it is `kThresholdAccuracy`.
  double spread = 0.6;     ///< The Gaussian's deviation, in natural logarithms.

  double at(double level) const;
};

/// (Right, trials) by level.
using LevelCounts = std::map<double, glm::dvec2>;

/// By maximum likelihood. Nothing with fewer than three levels, if the threshold would lie more
/// than a factor of two beyond them, or if guessing explains the answers as well.
std::optional<Psychometric> fitPsychometric(const LevelCounts& counts);

}  // namespace vergence::study
