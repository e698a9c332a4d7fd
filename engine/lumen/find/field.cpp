#include "engine/lumen/find/field.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "engine/core/error.h"
#include "engine/data/statistics.h"
#include "engine/lumen/find/ct.h"

namespace vergence {
namespace {

/// Wide enough for the blur of a mask, and for every cube that the surface touches.
constexpr int kMargin = 4;

Candidates fromMask(const Volume& volume, double label, std::string_view name) {
  const Field mask =
      uprightRaster<uint8_t>(volume, [wanted = static_cast<float>(label)](float value) {
        return (wanted == 0.0F ? value > 0.0F : value == wanted) ? uint8_t{0} : kSolid;
      });
  if (std::ranges::none_of(mask.values, isOpen)) {
    throw Error(name, fmt::format("no voxel has the label {:g}", label),
                "Set lumen.label to one that it has, or to 0 for all");
  }
  return {.field = smoothedMask(trimmed(mask)), .fromMask = true};
}

double shareBelow(const Statistics& statistics, double value) {
  const auto& counts = statistics.histogram;
  const double place = (value - statistics.range.x) / (statistics.range.y - statistics.range.x);
  const auto bins = static_cast<ptrdiff_t>(std::clamp(place, 0.0, 1.0) * 255.0) + 1;
  return std::accumulate(counts.begin(), counts.begin() + bins, 0.0) /
         std::accumulate(counts.begin(), counts.end(), 0.0);
}

Candidates brightVessels(const Volume& volume, const Statistics& statistics, bool ct,
                         const LumenOptions& options, std::string_view name) {
  constexpr double kLeastBackground = 0.9;
  const glm::dvec2 window = statistics.window;
  const bool asked = options.anatomy == Anatomy::Vessels || !options.threshold.automatic;
  if (!asked && shareBelow(statistics, window.x) < kLeastBackground)
    throwNoLumen(name, "it is not a CT with gas in it, a mask or an angiogram");
  const double background = ct ? 0.0 : statistics.range.x;
  const double threshold = options.threshold.valueOr(
      ct ? 200.0 : 0.5 * (background + std::min(0.85 * window.y, statistics.range.y)));
  const double span = 2.0 * std::max(std::abs(threshold - background), 1e-30);
  Field field = uprightRaster<uint8_t>(volume, [&](float value) {
    return fieldValue(static_cast<float>(0.5 - ((value - threshold) / span)));
  });
  if (std::ranges::none_of(field.values, isOpen)) {
    throw Error(
        name, fmt::format("no value is above {:g}", threshold),
        fmt::format("Set lumen.threshold below its greatest value, {:g}", statistics.range.y));
  }
  return {.field = std::move(field), .anatomy = Anatomy::Vessels};
}

Grid gridAround(const Box& box, double triangleMm) {
  constexpr double kMostVoxels = 4e7;
  const glm::dvec3 extent = box.high - box.low;
  const double longest = std::max({extent.x, extent.y, extent.z});
  const double spacing = std::max({std::min(triangleMm, longest / 256.0), longest / 2000.0,
                                   std::cbrt(extent.x * extent.y * extent.z / kMostVoxels)});
  return {glm::ivec3(glm::ceil(extent / spacing)) + (2 * kMargin) + 1,
          toMatrix({box.low - (kMargin * spacing), kNoRotation, spacing})};
}

}  // namespace

void throwNoLumen(std::string_view name, std::string_view why) {
  throw Error(name, fmt::format("it has no lumen to fly through, as {}", why),
              "Give a CT of an inflated colon or of the chest, a mask or a surface; for bright "
              "vessels, set lumen.anatomy=vessels and lumen.threshold");
}

Candidates candidatesIn(const Volume& volume, const LumenOptions& options, std::string_view name,
                        Progress& progress) {
  const Statistics statistics = measure(volume);
  if (statistics.range.x >= statistics.range.y) throwNoLumen(name, "all its voxels are alike");
  if (options.label != 0.0 || (volume.labels && options.threshold.automatic))
    return fromMask(volume, options.label, name);
  const bool ct = statistics.range.x < -800.0 && statistics.range.y > -300.0;
  if (!ct || options.anatomy == Anatomy::Vessels || !options.threshold.automatic)
    return brightVessels(volume, statistics, ct, options, name);
  return candidatesInCt(volume, options, name, progress);
}

Candidates candidatesIn(const Mesh& mesh, std::string_view name) {
  constexpr double kLeastShare = 0.002;
  std::vector<Shell> shells = shellsOf(mesh, kLeastShare);
  if (shells.empty() || shells.front().volume <= 0.0) throwNoLumen(name, "it encloses nothing");
  const std::vector<float> areas = cornerAreas(shells.front().mesh);
  const double triangleMm = std::sqrt(std::accumulate(areas.begin(), areas.end(), 0.0) /
                                      static_cast<double>(areas.size()));

  Box box = kEmptyBox;
  for (const Shell& shell : shells) box = merged(box, boundsOf(shell.mesh));
  Field mask(gridAround(box, triangleMm), kSolid);
  const glm::dmat4 indexFromRas = glm::inverse(mask.grid.rasFromIndex);
  // A shell round a sizeable other one is the skin, or the outside of a thick wall.
  std::vector<Shell> kept;
  for (size_t i = 0; i < shells.size(); ++i) {
    fillInside(mask, shells[i].mesh, 0);
    const auto lieInside = [&](const Shell& other) {
      const auto inside = std::ranges::count_if(other.mesh.positions, [&](const glm::vec3& point) {
        return isOpen(mask[glm::ivec3(transformPoint(indexFromRas, point) + 0.5)]);
      });
      return other.volume > 0.005 * shells[i].volume &&
             2 * inside > std::ssize(other.mesh.positions);
    };
    const bool encloses = std::ranges::any_of(std::span(shells).subspan(i + 1), lieInside);
    fillInside(mask, shells[i].mesh, kSolid);
    if (!encloses) kept.push_back(std::move(shells[i]));
  }
  for (const Shell& shell : kept) fillInside(mask, shell.mesh, 0);
  if (std::ranges::none_of(mask.values, isOpen)) throwNoLumen(name, "it encloses nothing");
  return {.field = smoothedMask(mask), .shells = std::move(kept)};
}

// Twice the blur less the blur of the blur: this keeps a curved wall where it is, while a plain
// blur would shrink every polyp.
Field smoothedMask(const Field& mask) {
  constexpr int kReach = 3;
  constexpr int kClearOfWall = 10;
  Field once = blurred(mask, kReach);
  const Field twice = blurred(once, kReach);
  for (size_t i = 0; i < once.values.size(); ++i) {
    const int sharpened = (2 * once.values[i]) - twice.values[i];
    once.values[i] = static_cast<uint8_t>(
        isOpen(mask.values[i]) ? std::clamp(sharpened, 0, kWallLevel - kClearOfWall)
                               : std::clamp(sharpened, kWallLevel + kClearOfWall, int{kSolid}));
  }
  return once;
}

Field trimmed(const Field& field) {
  Region all;
  runsWhere(field, isOpen).forEach([&](const Run& run, int y, int z) {
    all.low = glm::min(all.low, {run.begin, y, z});
    all.high = glm::max(all.high, {run.end - 1, y, z});
  });
  return cropped(field, all.low - kMargin, all.high + kMargin, kSolid);
}

void clearSpecks(Field& field) {
  constexpr double kMostSpeckMm3 = 14.0;  // a ball of 3 mm
  constexpr size_t kMostSpeckVoxels = 60;
  RunMap solid = runsWhere(field, [](uint8_t value) { return !isOpen(value); });
  const std::vector<Region> regions = labelRegions(solid, Joining::Corners);
  const double voxelMm3 = field.grid.voxelMm3();
  fillRuns(field, solid, kWallLevel / 2, [&](uint32_t label) {
    const size_t voxels = regions[label].voxels;
    return voxels <= kMostSpeckVoxels && static_cast<double>(voxels) * voxelMm3 <= kMostSpeckMm3;
  });
}

}  // namespace vergence
