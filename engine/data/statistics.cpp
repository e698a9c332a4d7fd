#include "engine/data/statistics.h"

#include <tbb/parallel_reduce.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace vergence {
namespace {

using Sorted = std::span<const double>;

constexpr glm::dvec2 kNoRange(HUGE_VAL, -HUGE_VAL);

template <class T>
glm::dvec2 storedRange(std::span<const T> voxels, const std::optional<double>& padding) {
  const auto isData = [padded = padding.has_value(),
                       pad = static_cast<T>(padding.value_or(0.0))](T voxel) {
    if constexpr (std::is_floating_point_v<T>) {
      if (!std::isfinite(voxel)) return false;
    }
    return !padded || voxel != pad;
  };
  const auto first = std::ranges::find_if(voxels, isData);
  if (first == voxels.end()) return kNoRange;
  // A known value stands in for the rest. As two plain loops this vectorises; as one it does not.
  T least = *first;
  T most = *first;
  std::array<T, 1024> run{};
  for (size_t start = 0; start < voxels.size(); start += run.size()) {
    const size_t count = std::min(run.size(), voxels.size() - start);
    for (size_t i = 0; i < count; ++i)
      run[i] = isData(voxels[start + i]) ? voxels[start + i] : least;
    for (const T voxel : std::span(run).first(count)) {
      least = std::min(least, voxel);
      most = std::max(most, voxel);
    }
  }
  return glm::dvec2(least, most);
}

glm::dvec2 storedRange(const Voxels& all, const std::optional<double>& padding) {
  const auto joined = [](const glm::dvec2& a, const glm::dvec2& b) {
    return glm::dvec2(std::min(a.x, b.x), std::max(a.y, b.y));
  };
  return tbb::parallel_reduce(
      tbb::blocked_range<size_t>(0, bytesOf(all).size() / bytesPerVoxel(typeOf(all)), 1U << 20U),
      kNoRange,
      [&](const tbb::blocked_range<size_t>& part, const glm::dvec2& before) {
        return joined(before, std::visit(
                                  [&](const auto& voxels) {
                                    return storedRange(
                                        std::span(voxels).subspan(part.begin(), part.size()),
                                        padding);
                                  },
                                  all));
      },
      joined);
}

/// The stored numbers of one voxel at random from each run of them, since a fixed stride could
/// follow a column, and of the voxel after it.
std::vector<glm::dvec2> samplePairs(const Volume& volume, size_t mostSamples) {
  const size_t count = volume.grid.count();
  const size_t run = (count + mostSamples - 1) / mostSamples;
  std::vector<glm::dvec2> pairs;
  pairs.reserve(std::min(count, mostSamples));
  std::minstd_rand random;
  std::visit(
      [&](const auto& voxels) {
        for (size_t start = 0; start + run <= count; start += run) {
          const size_t at = start + (random() % run);
          pairs.emplace_back(voxels[at], voxels[std::min(at + 1, count - 1)]);
        }
      },
      volume.voxels);
  return pairs;
}

std::vector<double> sortedSample(const Volume& volume, size_t mostSamples) {
  std::vector<double> sample;
  for (const glm::dvec2& pair : samplePairs(volume, mostSamples)) {
    const double value = volume.valueOf(pair.x);
    if (std::isfinite(value) && pair.x != volume.padding) sample.push_back(value);
  }
  tbb::parallel_sort(sample);
  return sample;
}

Sorted above(Sorted values, double threshold) {
  return {std::ranges::upper_bound(values, threshold), values.end()};
}

double shareBetween(Sorted values, double low, double high) {
  return static_cast<double>(above(values, low).size() - above(values, high).size()) /
         static_cast<double>(values.size());
}

double quantile(Sorted values, double fraction) {
  return values[static_cast<size_t>(fraction * static_cast<double>(values.size() - 1))];
}

/// The mean of the darker of the two classes that Otsu's criterion separates, and their boundary.
glm::dvec2 darkerClass(Sorted values) {
  const double total = std::accumulate(values.begin(), values.end(), 0.0);
  glm::dvec2 result(values.front());
  double sum = 0.0;
  double bestScore = 0.0;
  for (size_t i = 1; i < values.size(); ++i) {
    sum += values[i - 1];
    const auto darker = static_cast<double>(i);
    const auto brighter = static_cast<double>(values.size() - i);
    const double gap = ((total - sum) / brighter) - (sum / darker);
    const double score = darker * brighter * gap * gap;
    if (values[i] > values[i - 1] && score > bestScore) {
      bestScore = score;
      result = {sum / darker, values[i - 1]};
    }
  }
  return result;
}

glm::dvec2 projectionWindow(Sorted values, const Statistics& statistics) {
  constexpr double kAboveSoftTissueHu = 160.0;
  constexpr double kBrightest = 0.995;
  double low = kAboveSoftTissueHu;
  if (!statistics.hounsfield || above(values, low).empty()) {
    // A projection shows the brightest noise along each ray, so the window must clear most of it.
    const glm::dvec2 background = darkerClass(values.first(values.size() - values.size() / 10000));
    low = 0.5 * (background.x + background.y);
  }
  const Sorted shown = above(values, low);
  // DEMIP brightens what is near, so the brightest tissue needs room above it to show its depth.
  constexpr double kBrightestLevel = 0.85;
  if (!shown.empty()) return {low, low + ((quantile(shown, kBrightest) - low) / kBrightestLevel)};
  const glm::dvec2 range = statistics.range;
  if (range.x < range.y) return range;
  // A constant scan shows as white, or as nothing if it is all zero.
  return range.x == 0.0 ? glm::dvec2(0.0, 1.0) : glm::dvec2(range.x - std::abs(range.x), range.x);
}

}  // namespace

std::optional<glm::dvec2> valueRange(const Voxels& voxels, const Volume& header) {
  const glm::dvec2 stored = storedRange(voxels, header.padding);
  if (stored == kNoRange) return std::nullopt;
  const glm::dvec2 ends(header.valueOf(stored.x), header.valueOf(stored.y));
  return glm::dvec2(std::min(ends.x, ends.y), std::max(ends.x, ends.y));
}

glm::dvec2 valueRange(const Volume& volume) {
  return valueRange(volume.voxels, volume).value_or(glm::dvec2(volume.valueOf(0.0)));
}

double backgroundOf(const Volume& volume) {
  if (volume.padding) return *volume.padding;
  const glm::dvec2 stored = storedRange(volume.voxels, std::nullopt);
  return stored == kNoRange ? 0.0 : stored[volume.slope > 0.0 ? 0 : 1];
}

std::optional<double> findCtPadding(const Volume& volume) {
  const std::vector<double> values = sortedSample(volume, 1U << 15U);
  if (values.empty() || values.front() > -1400.0) return std::nullopt;
  const Sorted rest = above(values, values.front());
  const bool common = rest.size() < values.size() - values.size() / 200;
  if (!common || rest.empty() || rest.front() < -1200.0 || rest.front() > 200.0)
    return std::nullopt;
  const double least = backgroundOf(volume);
  return volume.valueOf(least) == values.front() ? std::optional(least) : std::nullopt;
}

bool looksLikeLabels(const Volume& volume) {
  if (volume.slope != 1.0 || volume.intercept != 0.0) return false;
  size_t inside = 0;
  size_t flat = 0;
  bool background = false;
  for (const glm::dvec2& pair : samplePairs(volume, 1U << 17U)) {
    if (pair.x < 0.0 || pair.x != std::floor(pair.x)) return false;
    background = background || pair.x == 0.0;
    inside += pair.x != 0.0 && pair.y != 0.0 ? 1 : 0;
    flat += pair.x != 0.0 && pair.x == pair.y ? 1 : 0;
  }
  return background && inside >= 20 && 5 * flat >= 4 * inside;
}

Statistics measure(const Volume& volume, const std::optional<glm::dvec2>& range) {
  Statistics statistics;
  statistics.range = range ? *range : valueRange(volume);
  const std::vector<double> values = sortedSample(volume, 1U << 18U);
  if (values.empty()) return statistics;
  const double width = statistics.range.y - statistics.range.x;
  const auto lastBin = static_cast<double>(statistics.histogram.size() - 1);
  for (const double value : values) {
    const double place = std::isnormal(width) ? (value - statistics.range.x) / width : 0.0;
    statistics.histogram.at(static_cast<size_t>(std::lround(place * lastBin))) += 1.0F;
  }
  statistics.hounsfield = shareBetween(values, -1100.0, -800.0) > 0.02 &&
                          shareBetween(values, -150.0, 150.0) > 0.02 &&
                          quantile(values, 0.99) < 4000.0;
  statistics.window =
      volume.labels && width > 0.0 ? statistics.range : projectionWindow(values, statistics);
  const Sorted bright = above(values, std::accumulate(values.begin(), values.end(), 0.0) /
                                          static_cast<double>(values.size()));
  statistics.tissue = bright.empty() ? values.back() : quantile(bright, 0.5);
  statistics.filled = shareBetween(values, statistics.window.x, HUGE_VAL);
  statistics.brightest = quantile(values, 0.999);
  statistics.darkest = quantile(values, 0.001);
  return statistics;
}

}  // namespace vergence
