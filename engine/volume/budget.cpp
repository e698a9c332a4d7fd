#include "engine/volume/budget.h"

#include <fmt/format.h>

#include <cmath>

#include "engine/data/resample.h"

namespace vergence {

glm::ivec3 factorsToFit(const Grid& grid, double texelBytes, const VolumeBudget& budget) {
  glm::ivec3 factors = (grid.size + budget.mostPerSide - 1) / budget.mostPerSide;
  while (true) {
    const glm::dvec3 size((grid.size + factors - 1) / factors);
    if (size.x * size.y * size.z * texelBytes <= budget.mostBytes) return factors;
    const glm::dvec3 spacing =
        glm::mix(glm::dvec3(HUGE_VAL), grid.spacingMm() * glm::dvec3(factors),
                 glm::greaterThan(size, glm::dvec3(1.0)));
    const int finer = spacing.x <= spacing.y ? 0 : 1;
    ++factors[spacing[finer] <= spacing.z ? finer : 2];
  }
}

PreparedVolume prepareToFit(Volume volume, const VolumeBudget& budget,
                            std::vector<std::string>& warnings, Progress& progress) {
  // The values need looking at only if it would not fit as floats.
  glm::ivec3 factors = factorsToFit(volume.grid, 4.0, budget);
  if (factors != glm::ivec3(1) && fitsShortTexels(volume, valueRange(volume)))
    factors = factorsToFit(volume.grid, 2.0, budget);
  if (factors != glm::ivec3(1)) {
    const glm::ivec3 was = volume.grid.size;
    volume = downsampled(volume, factors, progress);
    const glm::ivec3 is = volume.grid.size;
    warnings.push_back(fmt::format(
        "its {}×{}×{} voxels are above the GPU's {} a side or the {:.0f} MB of gpu.memory, so it "
        "is "
        "shown downsampled to {}×{}×{}",
        was.x, was.y, was.z, budget.mostPerSide, budget.mostBytes / 1e6, is.x, is.y, is.z));
  }
  return prepare(std::move(volume), progress);
}

}  // namespace vergence
