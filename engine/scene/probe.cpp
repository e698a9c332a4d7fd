#include "engine/scene/probe.h"

namespace vergence {

Probe probeAt(const Scene& scene, const glm::dvec3& ras) {
  const auto voxelIn = [&](const Grid& grid) {
    const glm::dvec3 index = transformPoint(glm::inverse(grid.rasFromIndex), ras);
    return glm::ivec3(glm::clamp(glm::floor(index + 0.5), -1.0, 1e9));
  };
  Probe probe;
  for (const Scan& scan : scene.scans) {
    const glm::ivec3 voxel = voxelIn(scene.placedGrid(scan));
    probe.values[scan.number()] = NAN;
    if (!holds(scan.gpu.grid().size, voxel)) continue;
    // In a store this may read one chunk, which the slices through the cursor need too.
    Volume one = headerOf(scan.gpu.volume());
    Progress unwatched;
    one.voxels = scan.gpu.finestVoxels().read({voxel, glm::ivec3(1)}, unwatched);
    probe.values[scan.number()] = one.valueAt(glm::ivec3(0));
  }
  if (scene.labels) {
    const Labels& labels = scene.labels->labels();
    probe.object =
        labels.numbers[labels.ids.valueOr(voxelIn(scene.placedLabels(labels.ids.grid)), 0)];
  }
  return probe;
}

}  // namespace vergence
