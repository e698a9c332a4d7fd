#include "engine/scene/probe.h"

namespace vergence {

Probe probeAt(const Scene& scene, const glm::dvec3& ras) {
  const auto voxelIn = [&](const Grid& grid) {
    const glm::dvec3 index = transformPoint(glm::inverse(grid.rasFromIndex), ras);
    return glm::ivec3(glm::clamp(glm::floor(index + 0.5), -1.0, 1e9));
  };
  Probe probe;
  for (const Scan& scan : scene.scans) {
    const PlacedVolume placed = scene.placed(scan);
    const glm::ivec3 voxel = voxelIn(placed.grid);
    probe.values[scan.number()] =
        holds(placed.grid.size, voxel) ? placed.volume->valueAt(voxel) : NAN;
  }
  if (scene.labels) {
    const Labels& labels = scene.labels->labels();
    probe.object =
        labels.numbers[labels.ids.valueOr(voxelIn(scene.placedLabels(labels.ids.grid)), 0)];
  }
  return probe;
}

}  // namespace vergence
