#include "engine/lumen/cells.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

namespace vergence {
namespace {

constexpr uint16_t kNoCell = 0xFFFF;

// For each cube: whether lumen may pass its lower face on each axis, and whether it holds any.
constexpr uint8_t kHoldsLumen = 8;
constexpr uint8_t kHoldsTriangles = 16;

Raster<uint8_t> passagesOf(const Field& field, const Mesh* given) {
  Raster<uint8_t> cubes(field.grid);
  const glm::ivec3 last = field.grid.size - 2;
  tbb::parallel_for(0, last.z + 1, [&](int z) {
    for (int y = 0; y <= last.y; ++y) {
      const std::array rows{field.row(y, z), field.row(y + 1, z), field.row(y, z + 1),
                            field.row(y + 1, z + 1)};
      const std::span<uint8_t> row = cubes.row(y, z);
      for (int x = 0; x <= last.x; ++x) {
        const auto edge = [&](size_t i) { return std::min(rows[i][x], rows[i][x + 1]); };
        const bool overX = isOpen(std::min({rows[0][x], rows[1][x], rows[2][x], rows[3][x]}));
        const bool overY = isOpen(std::min(edge(0), edge(2)));
        const bool overZ = isOpen(std::min(edge(0), edge(1)));
        const bool any = overY || isOpen(std::min(edge(1), edge(3)));
        row[x] = static_cast<uint8_t>(int{overX} + (2 * int{overY}) + (4 * int{overZ}) +
                                      (kHoldsLumen * int{any}));
      }
    }
  });
  if (given == nullptr) return cubes;

  // Another surface can pass between voxels, so lumen may be wherever it goes.
  const glm::dmat4 indexFromRas = glm::inverse(field.grid.rasFromIndex);
  for (const glm::uvec3& t : given->triangles) {
    const auto corner = [&](uint32_t i) {
      return transformPoint(indexFromRas, given->positions[i]);
    };
    forEachCubeBox(
        {corner(t.x), corner(t.y), corner(t.z)}, 1e-3, [&](const auto& low, const auto& high) {
          forEachIndex(low, high,
                       [&](const glm::ivec3& at) { cubes[at] |= kHoldsLumen | kHoldsTriangles; });
        });
  }
  forEachIndex(glm::ivec3(1), last, [&](const glm::ivec3& at) {
    for (int axis = 0; axis < 3 && (cubes[at] & kHoldsTriangles) != 0; ++axis) {
      if ((cubes[at - kFaceNeighbours.at(axis)] & kHoldsTriangles) != 0)
        cubes[at] |= static_cast<uint8_t>(1 << axis);
    }
  });
  return cubes;
}

/// Each cell is from a half to one and a half radii long, and ends where the lumen is narrowest
/// within that: on a fold, if there is one.
std::vector<uint16_t> cellsAlong(const Centerline& centerline, double voxelMm) {
  const size_t leastPoints = std::max<size_t>(4, centerline.size() / 20000);
  std::vector<uint16_t> cells(centerline.size());
  uint16_t cell = 0;
  for (size_t first = 0; first < centerline.size();
       cell = std::min<uint16_t>(cell + 1, kNoCell - 2)) {
    const auto rest = std::span(centerline).subspan(first, tipOf(centerline, first) + 1 - first);
    const size_t least =
        std::max(leastPoints, static_cast<size_t>(0.5 * rest[0].radiusMm / voxelMm));
    size_t length = rest.size();
    if (length > 3 * least) {
      length = static_cast<size_t>(
          std::ranges::min_element(rest.subspan(least, 2 * least), {}, &PathPoint::radiusMm) -
          rest.begin());
    }
    std::fill_n(&cells[first], length, cell);
    first += length;
  }
  return cells;
}

/// Gives each cube the cell of the centerline's nearest point that lumen joins it to. The fronts
/// spread in order of distance, so they meet in planes across the path.
void spreadCells(const Raster<uint8_t>& passages, const Centerline& centerline,
                 std::span<const uint16_t> cellOfPoint, Raster<uint16_t>& cells) {
  struct Front {
    glm::ivec3 cube;
    uint32_t point;
  };
  const Grid& grid = passages.grid;
  const glm::dmat4 indexFromRas = glm::inverse(grid.rasFromIndex);
  const glm::vec3 stretch(grid.spacingMm() / grid.finestSpacingMm());
  std::vector<glm::vec3> seeds;
  std::vector<std::vector<Front>> byDistance(1);
  for (const PathPoint& point : centerline) {
    const glm::dvec3 index = transformPoint(indexFromRas, point.ras);
    if (!point.inGap()) byDistance[0].push_back({index, static_cast<uint32_t>(seeds.size())});
    seeds.emplace_back(index - 0.5);
  }
  const auto awayFrom = [&](const Front& front) {
    return glm::length((glm::vec3(front.cube) - seeds[front.point]) * stretch);
  };
  // A front carries its point along, and hands over to that point's neighbours as they get nearer.
  const auto slide = [&](Front front) {
    for (const int step : {1, -1}) {
      for (Front next{front.cube, front.point + step};
           next.point < seeds.size() && !centerline[next.point].inGap() &&
           centerline[next.point].branch == centerline[front.point].branch &&
           awayFrom(next) < awayFrom(front);
           next.point += step) {
        front = next;
      }
    }
    return front;
  };
  for (const Front& seed : byDistance[0]) cells[seed.cube] = cellOfPoint[seed.point];
  for (size_t ring = 0; ring < byDistance.size(); ++ring) {
    for (size_t i = 0; i < byDistance[ring].size(); ++i) {
      const Front from = byDistance[ring][i];
      for (size_t side = 0; side < kFaceNeighbours.size(); ++side) {
        const glm::ivec3 cube = from.cube + kFaceNeighbours.at(side);
        const bool passes = (passages[side < 3 ? cube : from.cube] & (1U << (side % 3))) != 0;
        if (!passes || cells[cube] != kNoCell) continue;
        const Front next = slide({cube, from.point});
        cells[cube] = cellOfPoint[next.point];
        const size_t later = std::max(ring, static_cast<size_t>(awayFrom(next)));
        if (later >= byDistance.size()) byDistance.resize(later + 1);
        byDistance[later].push_back(next);
      }
    }
    byDistance[ring] = {};
  }
}

struct Face {
  glm::ivec3 corner;
  int axis;
};

Portal portalAround(std::span<const Face> faces, const glm::dvec3& facing, const Grid& grid) {
  constexpr size_t kSides = Portal::kSides;
  const glm::dmat3 frame =
      glm::mat3_cast(glm::length(facing) > 0.0 ? rotationBetween({0, 0, 1}, facing) : kNoRotation);
  const auto turn = [](size_t side) {
    return glm::two_pi<double>() * static_cast<double>(side) / kSides;
  };
  std::array<glm::dvec3, kSides + 2> normals{};
  for (size_t side = 0; side < kSides; ++side)
    normals.at(side) = frame * glm::dvec3(std::cos(turn(side)), std::sin(turn(side)), 0.0);
  normals[kSides] = frame[2];
  normals[kSides + 1] = -frame[2];

  std::array<double, kSides + 2> reach{};
  reach.fill(-HUGE_VAL);
  const double slackMm = 0.02 * glm::length(grid.spacingMm());
  for (const Face& face : faces) {
    const glm::dvec3 corner = transformPoint(grid.rasFromIndex, face.corner);
    const glm::dvec3 u(grid.rasFromIndex[(face.axis + 1) % 3]);
    const glm::dvec3 v(grid.rasFromIndex[(face.axis + 2) % 3]);
    for (size_t i = 0; i < normals.size(); ++i) {
      const glm::dvec3& normal = normals.at(i);
      reach.at(i) =
          std::max(reach.at(i), glm::dot(corner, normal) + std::max(glm::dot(u, normal), 0.0) +
                                    std::max(glm::dot(v, normal), 0.0) + slackMm);
    }
  }
  Portal portal;
  portal.thicknessRas = frame[2] * (reach[kSides] + reach[kSides + 1]);
  for (size_t side = 0; side < kSides; ++side) {
    const size_t next = (side + 1) % kSides;
    const glm::dmat3 planes(normals.at(side), normals.at(next), normals.back());
    portal.ringRas.at(side) =
        glm::dvec3(reach.at(side), reach.at(next), reach.back()) * glm::inverse(planes);
  }
  return portal;
}

std::vector<Portal> portalsBetween(const Raster<uint8_t>& passages, const Raster<uint16_t>& cells,
                                   const RunMap& runs) {
  struct Opening {
    std::vector<Face> faces;
    glm::dvec3 facingIndex{0.0};
  };
  std::map<std::array<uint32_t, 2>, Opening> openings;
  runs.forEach([&](const Run& run, int y, int z) {
    for (glm::ivec3 at(run.begin, y, z); at.x < run.end; ++at.x) {
      for (int axis = 0; axis < 3; ++axis) {
        if ((passages[at] & (1 << axis)) == 0) continue;
        const uint32_t other = cells[at - kFaceNeighbours.at(axis)];
        if (other == run.label) continue;
        Opening& opening = openings[{std::min(other, run.label), std::max(other, run.label)}];
        opening.faces.push_back({at, axis});
        opening.facingIndex[axis] += other < run.label ? 1.0 : -1.0;
      }
    }
  });
  std::vector<Portal> portals;
  const Grid& grid = passages.grid;
  for (const auto& [pair, opening] : openings) {
    const glm::dvec3 facing = opening.facingIndex * glm::inverse(glm::dmat3(grid.rasFromIndex));
    portals.push_back(portalAround(opening.faces, facing, grid));
    portals.back().cells = pair;
  }
  return portals;
}

}  // namespace

void forEachCubeBox(std::array<glm::dvec3, 3> cornersIndex, double margin,
                    const std::function<void(const glm::ivec3&, const glm::ivec3&)>& visit) {
  constexpr double kWidestBox = 2.5;
  std::vector<std::array<glm::dvec3, 3>> halves;
  while (true) {
    auto& [a, b, c] = cornersIndex;
    const glm::dvec3 low = glm::min(a, glm::min(b, c));
    const glm::dvec3 high = glm::max(a, glm::max(b, c));
    if (glm::any(glm::greaterThan(high - low, glm::dvec3(kWidestBox)))) {
      while (glm::distance(a, b) < std::max(glm::distance(b, c), glm::distance(c, a)))
        std::ranges::rotate(cornersIndex, cornersIndex.begin() + 1);
      const glm::dvec3 middle = 0.5 * (a + b);
      halves.push_back({middle, b, c});
      b = middle;
      continue;
    }
    const glm::ivec3 first(glm::floor(low - margin));
    const glm::ivec3 last(glm::floor(high + margin));
    visit(glm::min(first, last), glm::max(first, last));
    if (halves.empty()) return;
    cornersIndex = halves.back();
    halves.pop_back();
  }
}

Cells divideIntoCells(const Field& field, const Centerline& centerline, const Mesh* given) {
  const Raster<uint8_t> passages = passagesOf(field, given);
  const std::vector<uint16_t> cellOfPoint = cellsAlong(centerline, field.grid.finestSpacingMm());
  Raster<uint16_t> labels(field.grid, kNoCell);
  spreadCells(passages, centerline, cellOfPoint, labels);
  // One more cell takes whatever the path does not lead to.
  const auto rest = static_cast<uint16_t>(cellOfPoint.back() + 1);
  for (size_t i = 0; i < labels.values.size(); ++i) {
    if ((passages.values[i] & kHoldsLumen) != 0)
      labels.values[i] = std::min(labels.values[i], rest);
  }
  Cells cells{rest + 1U,
              glm::inverse(field.grid.rasFromIndex),
              runsOf(labels, [](uint16_t cell) { return cell == kNoCell ? RunMap::kNone : cell; }),
              {},
              {}};
  for (uint16_t cell = 0; cell <= rest; ++cell) {
    cells.firstPoints.push_back(
        static_cast<uint32_t>(std::ranges::lower_bound(cellOfPoint, cell) - cellOfPoint.begin()));
  }
  cells.portals = portalsBetween(passages, labels, cells.cubes);
  return cells;
}

}  // namespace vergence
