#include "engine/study/analysis/psychometric.h"

#include <boost/math/tools/minima.hpp>

#include <numbers>

#include "engine/study/analysis/statistics.h"
#include "engine/study/design.h"

namespace vergence::study {
namespace {

constexpr double kRise = 0.48;

/// The argument and the value. The grid finds the right valley, as there may be several.
std::pair<double, double> leastOf(const std::function<double(double)>& cost, double low,
                                  double high) {
  constexpr int kSteps = 16;
  constexpr int kBits = 20;
  const double step = (high - low) / kSteps;
  std::pair best(low, cost(low));
  for (int i = 1; i <= kSteps; ++i) {
    const double at = low + (i * step);
    if (const double value = cost(at); value < best.second) best = {at, value};
  }
  return boost::math::tools::brent_find_minima(cost, std::max(best.first - step, low),
                                               std::min(best.first + step, high), kBits);
}

}  // namespace

double Psychometric::at(double level) const {
  static const double atThreshold = normalQuantile((kThresholdAccuracy - 0.5) / kRise);
  return 0.5 + (kRise * normalBelow((std::log(level / threshold) / spread) + atThreshold));
}

std::optional<Psychometric> fitPsychometric(const LevelCounts& counts) {
  if (counts.size() < 3) return std::nullopt;
  const double lowest = std::log(counts.begin()->first);
  const double highest = std::log(counts.rbegin()->first);
  const auto bestSpread = [&](double logThreshold) {
    return leastOf(
        [&](double logSpread) {
          const Psychometric curve{std::exp(logThreshold), std::exp(logSpread)};
          double cost = 0.0;
          for (const auto& [level, count] : counts) {
            const double p = curve.at(level);
            cost -= (count.x * std::log(p)) + ((count.y - count.x) * std::log1p(-p));
          }
          return cost;
        },
        std::log(0.15), std::log(4.0));
  };
  const double found =
      leastOf([&](double at) { return bestSpread(at).second; }, lowest - 1.0, highest + 1.0).first;
  const double margin = std::numbers::ln2;
  glm::dvec2 all(0.0);
  for (const auto& [level, count] : counts) all += count;
  if (found < lowest - margin || found > highest + margin || all.x == all.y) return std::nullopt;
  // Chi-squared with two degrees of freedom exceeds this one time in twenty.
  constexpr double kBeatsGuessing = 5.99;
  const auto [logSpread, cost] = bestSpread(found);
  if (2.0 * ((all.y * std::numbers::ln2) - cost) < kBeatsGuessing) return std::nullopt;
  return Psychometric{std::exp(found), std::exp(logSpread)};
}

}  // namespace vergence::study
