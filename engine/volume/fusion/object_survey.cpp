#include "engine/volume/fusion/object_survey.h"

#include <algorithm>

namespace vergence {
namespace {

/// An object's last voxel along x, and the direction in which it ends.
struct Crossing {
  glm::ivec3 voxel{0};
  int outwards = 1;
};

double medianOf(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

/// The level, and the share of crossings that it parts. It looks a few voxels to either side, so a
/// mask that is a little too small or too large gives the same level.
std::optional<glm::dvec2> levelAcross(std::span<const Crossing> crossings, const Grid& labelGrid,
                                      const PlacedVolume& scan) {
  constexpr size_t kMostCrossings = 400;
  const glm::dmat4 scanFromLabels = glm::inverse(scan.grid.rasFromIndex) * labelGrid.rasFromIndex;
  std::vector<double> inside;
  std::vector<double> outside;
  for (size_t i = 0; i < crossings.size(); i += 1 + (crossings.size() / kMostCrossings)) {
    const auto valueAt = [&](int steps) {
      const glm::ivec3 voxel = crossings[i].voxel + glm::ivec3(steps * crossings[i].outwards, 0, 0);
      return scan.volume->valueBetween(transformPoint(scanFromLabels, voxel));
    };
    const double in = std::max({valueAt(0), valueAt(-1), valueAt(-2)});
    const double out = std::min(valueAt(3), valueAt(4));
    if (!std::isfinite(in) || !std::isfinite(out)) continue;
    inside.push_back(in);
    outside.push_back(out);
  }
  if (inside.empty()) return std::nullopt;
  const double level = 0.5 * (medianOf(inside) + medianOf(outside));
  double parted = 0.0;
  for (size_t i = 0; i < inside.size(); ++i) parted += inside[i] > level && outside[i] < level;
  return glm::dvec2(level, parted / static_cast<double>(inside.size()));
}

}  // namespace

std::vector<ObjectFacts> surveyObjects(const Labels& labels, const Grid& labelGrid,
                                       std::span<const PlacedVolume> scans) {
  constexpr double kLeastShareParted = 0.6;
  std::vector<ObjectFacts> facts(labels.numbers.size());
  std::vector<std::vector<Crossing>> crossings(facts.size());
  runsOf(labels.ids, [](uint8_t id) {
    return id == 0 ? RunMap::kNone : uint32_t{id};
  }).forEach([&](const Run& run, int y, int z) {
    ObjectFacts& object = facts[run.label];
    object.voxels += run.end - run.begin;
    object.boxIndex = merged(object.boxIndex, {{run.begin, y, z}, {run.end - 1, y, z}});
    const bool last = (y + z) % 2 == 0;
    crossings[run.label].push_back({{last ? run.end - 1 : run.begin, y, z}, last ? 1 : -1});
  });
  for (size_t id = 1; id < facts.size(); ++id) {
    ObjectFacts& object = facts[id];
    double best = 0.0;
    for (const PlacedVolume& scan : scans) {
      const std::optional<glm::dvec2> found = levelAcross(crossings[id], labelGrid, scan);
      if (!found || found->y < kLeastShareParted) continue;
      object.levels[scan.number] = found->x;
      if (found->y > best) object.clearestScan = scan.number;
      best = std::max(best, found->y);
    }
    // Scattered objects, such as vessels, have large boxes but hide nothing.
    const glm::dvec3 size = object.boxIndex.high - object.boxIndex.low + 1.0;
    const bool massive = static_cast<double>(object.voxels) > 0.04 * size.x * size.y * size.z;
    object.encloses = massive && std::ranges::any_of(facts, [&](const ObjectFacts& other) {
                        return other.voxels > 0 && other.boxIndex != object.boxIndex &&
                               merged(object.boxIndex, other.boxIndex) == object.boxIndex;
                      });
  }
  return facts;
}

}  // namespace vergence
