#include "engine/lumen/coverage.h"

#include <algorithm>
#include <map>

#include "engine/core/disjoint_sets.h"

namespace vergence {

Coverage surveyCoverage(const Wall& wall, std::span<const uint8_t> seen) {
  const Mesh& mesh = wall.mesh;
  DisjointSets sets(seen.size());
  for (const glm::uvec3& t : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      if (seen[t[i]] == 0 && seen[t[(i + 1) % 3]] == 0) sets.join(t[i], t[(i + 1) % 3]);
    }
  }
  struct Sum {
    Patch patch;
    glm::dvec3 moment{0.0};
    double nearestMm = HUGE_VAL;
  };
  std::map<uint32_t, Sum> sums;
  const std::vector<float> areas = cornerAreas(mesh);
  double seenMm2 = 0.0;
  double allMm2 = 0.0;
  for (uint32_t i = 0; i < seen.size(); ++i) {
    allMm2 += areas[i];
    if (seen[i] != 0) {
      seenMm2 += areas[i];
      continue;
    }
    Sum& sum = sums[sets.find(i)];
    sum.patch.areaMm2 += areas[i];
    sum.moment += mesh.positions[i] * areas[i];
  }
  std::erase_if(sums,
                [](const auto& entry) { return entry.second.patch.areaMm2 < kLeastPatchMm2; });
  for (uint32_t i = 0; i < seen.size(); ++i) {
    const auto found = seen[i] == 0 ? sums.find(sets.find(i)) : sums.end();
    if (found == sums.end()) continue;
    Sum& sum = found->second;
    const double awayMm =
        glm::distance(glm::dvec3(mesh.positions[i]), sum.moment / sum.patch.areaMm2);
    if (awayMm >= sum.nearestMm) continue;
    sum.nearestMm = awayMm;
    sum.patch.vertex = i;
  }
  Coverage coverage{seenMm2 / allMm2, {}};
  for (const auto& [first, sum] : sums) coverage.missed.push_back(sum.patch);
  std::ranges::stable_sort(coverage.missed, std::greater(), &Patch::areaMm2);
  return coverage;
}

// Of a few directions between the wall's normal and the path, it takes the one with the most room.
Similarity poseFacing(const Lumen& lumen, uint32_t vertex) {
  const Wall& wall = lumen.wall;
  const glm::dvec3 target(wall.mesh.positions[vertex]);
  const glm::dvec3 normal(wall.mesh.normals[vertex]);
  const size_t beside = pointBeside(lumen, target);
  const glm::dvec3 middle(lumen.centerline[beside].ras);
  const double wantedMm = lumen.usualRadiusMm;
  glm::dvec3 best = middle;
  double bestRoomMm = 0.0;
  for (const double lean : {0.0, 0.5, 1.0, 2.0}) {
    const glm::dvec3 away = glm::normalize(normal + lean * 0.999 * glm::normalize(middle - target));
    const auto opposite = wall.hit(target + 0.01 * wantedMm * away, away);
    if (!opposite || !opposite->fromInside) continue;
    const glm::dvec3 eye = target + std::min(wantedMm, 0.6 * opposite->distanceMm) * away;
    const double roomMm = wall.nearest(eye).distanceMm * glm::dot(away, normal);
    if (roomMm <= bestRoomMm) continue;
    bestRoomMm = roomMm;
    best = eye;
  }
  return poseLookingAt(best, target);
}

Similarity poseLookingAt(const glm::dvec3& eyeRas, const glm::dvec3& targetRas) {
  const glm::dvec3 forward = glm::normalize(targetRas - eyeRas);
  return {eyeRas, lookingAlong(forward, std::abs(forward.z) < 0.9 ? glm::dvec3(0, 0, 1)
                                                                  : glm::dvec3(0, 1, 0))};
}

}  // namespace vergence
