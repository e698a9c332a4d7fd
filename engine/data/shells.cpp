#include "engine/data/shells.h"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <map>

#include "engine/core/disjoint_sets.h"

namespace vergence {
namespace {

constexpr uint32_t kOpenSide = ~0U;

/// Side s of triangle t is 3t + s, and runs from corner s to the next.
glm::uvec2 endsOfSide(const Mesh& mesh, uint32_t side) {
  const glm::uvec3& triangle = mesh.triangles[side / 3];
  return {triangle[static_cast<int>(side % 3)], triangle[static_cast<int>((side + 1) % 3)]};
}

/// For each side, the other triangle's side that it lies along, or `kOpenSide`.
std::vector<uint32_t> oppositeSides(const Mesh& mesh) {
  std::vector<std::pair<uint64_t, uint32_t>> sides(3 * mesh.triangles.size());
  for (uint32_t side = 0; side < sides.size(); ++side) {
    const glm::uvec2 ends = endsOfSide(mesh, side);
    sides[side] = {(uint64_t{std::min(ends.x, ends.y)} << 32U) | std::max(ends.x, ends.y), side};
  }
  tbb::parallel_sort(sides);
  std::vector<uint32_t> opposite(sides.size(), kOpenSide);
  for (size_t i = 0; i + 1 < sides.size(); ++i) {
    if (sides[i].first != sides[i + 1].first) continue;
    opposite[sides[i].second] = sides[i + 1].second;
    opposite[sides[i + 1].second] = sides[i].second;
    ++i;
  }
  return opposite;
}

/// Some programs save each triangle once for each of its sides.
void dropRepeats(std::vector<glm::uvec3>& triangles) {
  const auto cornersOf = [](const glm::uvec3& t) {
    const uint32_t least = std::min({t.x, t.y, t.z});
    const uint32_t most = std::max({t.x, t.y, t.z});
    return std::tuple(least, t.x ^ t.y ^ t.z ^ least ^ most, most);
  };
  std::ranges::stable_sort(triangles, {}, cornersOf);
  triangles.erase(std::ranges::unique(triangles, {}, cornersOf).begin(), triangles.end());
}

/// Joins each hole's rim to its middle. Returns how many there were.
size_t closeHoles(Mesh& mesh) {
  const std::vector<uint32_t> opposite = oppositeSides(mesh);
  std::vector<glm::uvec2> rims;
  DisjointSets holes(mesh.positions.size());
  for (uint32_t side = 0; side < opposite.size(); ++side) {
    if (opposite[side] != kOpenSide) continue;
    rims.push_back(endsOfSide(mesh, side));
    holes.join(rims.back().x, rims.back().y);
  }
  std::map<uint32_t, std::vector<glm::uvec2>> byHole;
  for (const glm::uvec2& rim : rims) byHole[holes.find(rim.x)].push_back(rim);
  for (const auto& [name, hole] : byHole) {
    glm::dvec3 sum(0.0);
    for (const glm::uvec2& rim : hole) {
      sum += mesh.positions[rim.x];
      mesh.triangles.emplace_back(rim.y, rim.x, mesh.positions.size());
    }
    mesh.positions.emplace_back(sum / static_cast<double>(hole.size()));
  }
  return byHole.size();
}

Shell shellFrom(const Mesh& whole, std::vector<glm::uvec3> triangles) {
  Shell shell{weldedMesh(whole.positions, std::move(triangles))};
  Mesh& mesh = shell.mesh;
  shell.holesClosed = closeHoles(mesh);
  const glm::dvec3 origin(mesh.positions.front());
  for (const glm::uvec3& triangle : mesh.triangles) {
    const auto corner = [&](int i) { return glm::dvec3(mesh.positions[triangle[i]]) - origin; };
    shell.volume += glm::dot(corner(0), glm::cross(corner(1), corner(2))) / 6.0;
  }
  if (shell.volume < 0.0) turnInsideOut(mesh);
  shell.volume = std::abs(shell.volume);
  computeNormals(mesh);
  return shell;
}

/// Twice the signed area of (a, b, point) in y and z. Exchanging a and b negates it exactly.
double sideOfEdge(const glm::dvec3& a, const glm::dvec3& b, const glm::dvec2& point) {
  return ((a.y - point.x) * (b.z - point.y)) - ((a.z - point.y) * (b.y - point.x));
}

}  // namespace

std::vector<Shell> shellsOf(const Mesh& mesh, double leastShare) {
  Mesh whole = weldedMesh(mesh.positions, mesh.triangles);
  std::erase_if(whole.triangles,
                [](const glm::uvec3& t) { return t.x == t.y || t.y == t.z || t.z == t.x; });
  dropRepeats(whole.triangles);
  const std::vector<uint32_t> opposite = oppositeSides(whole);
  std::vector<int8_t> turns(whole.triangles.size(), 0);  // 1 as it is, -1 turned, 0 not met yet
  std::vector<Shell> shells;
  for (uint32_t seed = 0; seed < turns.size(); ++seed) {
    if (turns[seed] != 0) continue;
    turns[seed] = 1;
    std::vector<uint32_t> members{seed};
    std::vector<glm::uvec3> triangles;
    for (size_t i = 0; i < members.size(); ++i) {
      const uint32_t member = members[i];
      const glm::uvec3& t = whole.triangles[member];
      triangles.push_back(turns[member] > 0 ? t : glm::uvec3(t.x, t.z, t.y));
      for (uint32_t side = 3 * member; side < 3 * (member + 1); ++side) {
        const uint32_t other = opposite[side];
        if (other == kOpenSide || turns[other / 3] != 0) continue;
        const bool agrees = endsOfSide(whole, side) != endsOfSide(whole, other);
        turns[other / 3] = static_cast<int8_t>(agrees ? turns[member] : -turns[member]);
        members.push_back(other / 3);
      }
    }
    if (static_cast<double>(members.size()) >= leastShare * static_cast<double>(turns.size()))
      shells.push_back(shellFrom(whole, std::move(triangles)));
  }
  std::ranges::stable_sort(shells, std::greater(), &Shell::volume);
  return shells;
}

void fillInside(Raster<uint8_t>& raster, const Mesh& closed, uint8_t value) {
  // Rows pass a hair beside the voxels' centres, where a mesh from a grid has its edges.
  constexpr glm::dvec2 kAside(1.37e-7, 2.91e-7);
  const glm::ivec3 size = raster.grid.size;
  const glm::dmat4 indexFromRas = glm::inverse(raster.grid.rasFromIndex);
  std::vector<std::pair<size_t, double>> crossings;  // a row's offset, and x
  for (const glm::uvec3& triangle : closed.triangles) {
    const auto corner = [&](int i) {
      return transformPoint(indexFromRas, closed.positions[triangle[i]]);
    };
    const glm::dvec3 a = corner(0);
    const glm::dvec3 b = corner(1);
    const glm::dvec3 c = corner(2);
    const glm::ivec3 low = glm::max(glm::ivec3(glm::floor(glm::min(a, glm::min(b, c)))), 0);
    const glm::ivec3 high = glm::min(glm::ivec3(glm::max(a, glm::max(b, c))), size - 1);
    forEachIndex({0, low.y, low.z}, {0, high.y, high.z}, [&](const glm::ivec3& row) {
      const glm::dvec2 point = glm::dvec2(row.y, row.z) + kAside;
      const glm::dvec3 shares(sideOfEdge(b, c, point), sideOfEdge(c, a, point),
                              sideOfEdge(a, b, point));
      const double sum = shares.x + shares.y + shares.z;
      if (glm::all(glm::greaterThan(shares * sum, glm::dvec3(0.0))))
        crossings.emplace_back(raster.grid.offset(row), glm::dot(shares, {a.x, b.x, c.x}) / sum);
    });
  }
  tbb::parallel_sort(crossings);
  for (size_t i = 0; i + 1 < crossings.size(); ++i) {
    const auto [row, from] = crossings[i];
    if (crossings[i + 1].first != row) continue;
    const int end = std::min(static_cast<int>(std::ceil(crossings[++i].second)), size.x);
    for (int x = std::max(static_cast<int>(std::ceil(from)), 0); x < end; ++x)
      raster.values[row + x] = value;
  }
}

}  // namespace vergence
