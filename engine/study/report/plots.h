// Plots as inline SVG.
#pragma once

#include "engine/study/analysis/measures.h"

namespace vergence::study {

/// A line for each condition, with each participant's value and the estimate.
std::string estimatePlot(const Measure& measure);

struct Curve {
  std::string condition;
  LevelCounts counts;
  std::optional<Psychometric> fit{};
  std::vector<std::vector<double>> staircases{};  ///< The levels of each.
};

/// At least one curve must have counts.
std::string psychometricPlot(std::span<const Curve> curves, std::string_view unit);
std::string staircasePlot(std::span<const Curve> curves, std::string_view unit);

}  // namespace vergence::study
