#include "engine/volume/fusion/gradient_histogram.h"

#include <algorithm>
#include <random>

namespace vergence {

glm::ivec3 gradientReach(const Grid& grid) {
  const glm::dvec3 spacing = grid.spacingMm();
  return glm::clamp(glm::round(0.6 * std::max({spacing.x, spacing.y, spacing.z}) / spacing), 1.0,
                    4.0);
}

std::pair<Raster<float>, double> gradientHistogram(const Volume& volume, const glm::dvec2& range) {
  constexpr int kSamples = 60000;
  constexpr glm::ivec3 kBins(96, 40, 1);
  const glm::ivec3 size = volume.grid.size;
  const glm::dmat3 indexFromRas = glm::inverse(glm::dmat3(volume.grid.rasFromIndex));
  const glm::ivec3 reach = gradientReach(volume.grid);
  std::minstd_rand random;
  std::vector<glm::dvec2> samples;
  double steepest = 1e-30;
  for (int i = 0; i < kSamples; ++i) {
    const glm::ivec3 at{random() % size.x, random() % size.y, random() % size.z};
    glm::dvec3 slope(0.0);
    for (int axis = 0; axis < 3; ++axis) {
      const glm::ivec3 step = reach * kFaceNeighbours.at(axis);
      slope[axis] = 0.5 / reach[axis] *
                    (std::max(volume.valueAt(glm::min(at + step, size - 1)), range.x) -
                     std::max(volume.valueAt(glm::max(at - step, 0)), range.x));
    }
    const glm::dvec2 sample((volume.valueAt(at) - range.x) / (range.y - range.x),
                            glm::length(slope * indexFromRas));
    if (!std::isfinite(sample.x + sample.y) || sample.x < 0.0) continue;
    samples.push_back(sample);
    steepest = std::max(steepest, sample.y);
  }
  Raster<float> counts(Grid{kBins});
  for (const glm::dvec2& sample : samples) {
    const glm::dvec3 share(sample.x, sample.y / steepest, 0.0);
    ++counts[glm::min(glm::ivec3(share * glm::dvec3(kBins)), kBins - 1)];
  }
  return {counts, steepest};
}

}  // namespace vergence
