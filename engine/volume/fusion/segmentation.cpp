#include "engine/volume/fusion/segmentation.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "engine/volume/itk/watershed.h"

namespace vergence {
namespace {

/// The voxels of `grid` that cover a box, as a grid of their own. It may be empty.
std::pair<glm::ivec3, Grid> partCovering(const Grid& grid, const Box& boxRas) {
  const Box box = transformBox(glm::inverse(grid.rasFromIndex), boxRas);
  const glm::ivec3 low(glm::clamp(glm::floor(box.low), glm::dvec3(0.0), glm::dvec3(grid.size)));
  const glm::ivec3 end(
      glm::clamp(glm::ceil(box.high) + 1.0, glm::dvec3(0.0), glm::dvec3(grid.size)));
  return {low, {glm::max(end - low, 0), glm::translate(grid.rasFromIndex, glm::dvec3(low))}};
}

std::function<double(const glm::ivec3&)> valuesOn(const Grid& grid, const PlacedVolume& scan) {
  if (grid == scan.grid) return [&scan](const glm::ivec3& at) { return scan.volume->valueAt(at); };
  return [&scan, scanFromIndex = glm::inverse(scan.grid.rasFromIndex) *
                                 grid.rasFromIndex](const glm::ivec3& at) {
    return scan.volume->valueBetween(transformPoint(scanFromIndex, at));
  };
}

std::function<bool(const glm::ivec3&)> withinValues(const Grid& grid, const PlacedVolume& scan,
                                                    const glm::dvec2& values) {
  return [valueAt = valuesOn(grid, scan), values](const glm::ivec3& at) {
    const double value = valueAt(at);
    return value >= values.x && value <= values.y;
  };
}

/// In bytes, by its square root, so that faint edges keep several levels beside strong ones.
Raster<uint8_t> edgeHeights(const Grid& grid, const PlacedVolume& scan) {
  const auto eachVoxel = [&](const auto& visit) {
    tbb::parallel_for(0, grid.size.z, [&](int z) {
      forEachIndex({0, 0, z}, {grid.size.x - 1, grid.size.y - 1, z}, visit);
    });
  };
  const auto valueAt = valuesOn(grid, scan);
  Raster<float> values(grid);
  eachVoxel([&](const glm::ivec3& at) { values[at] = static_cast<float>(valueAt(at)); });
  Raster<float> slopes(grid);
  const glm::dvec3 spacing = grid.spacingMm();
  eachVoxel([&](const glm::ivec3& at) {
    glm::dvec3 rise(0.0);
    for (int axis = 0; axis < 3; ++axis) {
      const glm::ivec3 step = kFaceNeighbours.at(axis);
      rise[axis] = values.valueOr(at + step, values[at]) - values.valueOr(at - step, values[at]);
    }
    const auto slope = static_cast<float>(std::sqrt(glm::length(rise / spacing)));
    slopes[at] = std::isfinite(slope) ? slope : 0.0F;
  });
  const float steepest = std::max(std::ranges::max(slopes.values), 1e-30F);
  Raster<uint8_t> heights(grid);
  eachVoxel([&](const glm::ivec3& at) {
    heights[at] = static_cast<uint8_t>(slopes[at] / steepest * 255.0F);
  });
  return heights;
}

}  // namespace

LabelEdit brushStroke(const Grid& grid, const glm::dvec3& fromRas, const Ball& toRas, uint8_t id) {
  const auto [low, part] = partCovering(grid, {glm::min(fromRas, toRas.centre) - toRas.radius,
                                               glm::max(fromRas, toRas.centre) + toRas.radius});
  const glm::dmat4 rasFromPart = part.rasFromIndex;
  const glm::dvec3 tip = glm::round(transformPoint(glm::inverse(rasFromPart), toRas.centre));
  const glm::dvec3 along = toRas.centre - fromRas;
  LabelEdit edit = editWhere(part.size, id, [&](const glm::ivec3& at) {
    const glm::dvec3 offset = transformPoint(rasFromPart, at) - fromRas;
    const double share = glm::dot(offset, along) / std::max(glm::dot(along, along), 1e-30);
    return glm::distance(offset, std::clamp(share, 0.0, 1.0) * along) <= toRas.radius ||
           glm::dvec3(at) == tip;
  });
  for (LabelRun& run : edit) run.first += low;
  return edit;
}

LabelEdit thresholded(const Grid& grid, const PlacedVolume& scan, const glm::dvec2& values,
                      uint8_t id) {
  return editWhere(grid.size, id, withinValues(grid, scan, values));
}

LabelEdit grownFrom(const Grid& grid, const PlacedVolume& scan, const glm::dvec2& values,
                    const glm::dvec3& seedRas, uint8_t id) {
  RunMap runs = runsWhere(grid.size, withinValues(grid, scan, values));
  labelRegions(runs, Joining::Faces);
  // A point on a surface lies between voxels, so any of the eight round it will do.
  const glm::ivec3 corner(
      glm::clamp(glm::floor(transformPoint(glm::inverse(grid.rasFromIndex), seedRas)), -2.0, 1e9));
  uint32_t region = RunMap::kNone;
  forEachIndex(corner, corner + 1, [&](const glm::ivec3& at) {
    if (holds(grid.size, at)) region = std::min(region, runs.labelAt(at));
  });
  LabelEdit edit;
  runs.forEach([&](const Run& run, int y, int z) {
    if (run.label == region) edit.push_back({{run.begin, y, z}, run.end - run.begin, id});
  });
  return edit;
}

LabelEdit watershed(const Grid& grid, const PlacedVolume& scan, std::span<const Marker> markers,
                    double marginMm) {
  // The flood takes 0 for unmarked, so its basins are numbered apart from the ids.
  constexpr uint8_t kOutside = 1;
  std::vector<uint8_t> idOfBasin{0, 0};
  Box box = kEmptyBox;
  for (const auto& [ball, id] : markers) {
    if (id == 0) continue;
    box = merged(box, {ball.centre - ball.radius - marginMm, ball.centre + ball.radius + marginMm});
    if (std::ranges::count(idOfBasin, id) == 0 && idOfBasin.size() < 256) idOfBasin.push_back(id);
  }
  if (box == kEmptyBox) return {};
  const auto [low, part] = partCovering(grid, box);
  if (part.count() == 0) return {};
  Raster<uint8_t> basins(part, kOutside);
  forEachIndex(glm::ivec3(1), part.size - 2, [&](const glm::ivec3& at) { basins[at] = 0; });
  for (const auto& [ball, id] : markers) {
    const auto basin = std::find(idOfBasin.begin() + 1, idOfBasin.end(), id) - idOfBasin.begin();
    applyEdit(basins, brushStroke(part, ball.centre, ball, static_cast<uint8_t>(basin)),
              [](uint8_t) { return true; });
  }
  basins = floodFromMarkers(edgeHeights(part, scan), std::move(basins));
  LabelEdit edit;
  const glm::ivec3 corner = low;
  runsOf(basins, [](uint8_t basin) {
    return basin > kOutside ? uint32_t{basin} : RunMap::kNone;
  }).forEach([&](const Run& run, int y, int z) {
    edit.push_back(
        {corner + glm::ivec3(run.begin, y, z), run.end - run.begin, idOfBasin[run.label]});
  });
  return edit;
}

}  // namespace vergence
