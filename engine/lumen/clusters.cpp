#include <meshoptimizer.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "engine/lumen/wall.h"

namespace vergence {
namespace {

constexpr size_t kMostClusterTriangles = 128;

struct Placed {
  glm::uvec3 corners;
  glm::vec3 centre;
};

/// Halves the triangles across their longest extent until each part is small enough.
std::vector<std::span<Placed>> splitUp(std::span<Placed> all) {
  std::vector<std::span<Placed>> parts;
  std::vector<std::span<Placed>> pending{all};
  while (!pending.empty()) {
    const std::span<Placed> part = pending.back();
    pending.pop_back();
    if (part.size() <= kMostClusterTriangles) {
      if (!part.empty()) parts.push_back(part);
      continue;
    }
    Box box = kEmptyBox;
    for (const Placed& one : part) box = merged(box, {one.centre, one.centre});
    const glm::dvec3 extent = box.high - box.low;
    const int wider = extent.x >= extent.y ? 0 : 1;
    const int axis = extent[wider] >= extent.z ? wider : 2;
    std::ranges::nth_element(part, part.begin() + (std::ssize(part) / 2), {},
                             [axis](const Placed& one) { return one.centre[axis]; });
    pending.insert(pending.end(), {part.subspan(part.size() / 2), part.first(part.size() / 2)});
  }
  return parts;
}

/// The optimiser's time grows with the highest index, so it is given local ones.
void orderForVertexCache(std::span<glm::uvec3> triangles) {
  const std::span indices(&triangles.front().x, 3 * triangles.size());
  std::vector<uint32_t> used(indices.begin(), indices.end());
  std::ranges::sort(used);
  used.erase(std::ranges::unique(used).begin(), used.end());
  for (uint32_t& index : indices)
    index = static_cast<uint32_t>(std::ranges::lower_bound(used, index) - used.begin());
  meshopt_optimizeVertexCache(indices.data(), indices.data(), indices.size(), used.size());
  for (uint32_t& index : indices) index = used[index];
}

/// Bounds a cluster, and returns the cells that it reaches into.
std::vector<uint32_t> survey(Cluster& cluster, const Mesh& mesh, const Cells& cells) {
  std::vector<uint32_t> reached;
  Box box = kEmptyBox;
  const auto note = [&](const glm::ivec3& low, const glm::ivec3& high) {
    forEachIndex(low, high, [&](const glm::ivec3& cube) {
      const uint32_t cell = cells.cubes.labelAt(cube);
      if (cell != RunMap::kNone && std::ranges::count(reached, cell) == 0) reached.push_back(cell);
    });
  };
  for (const glm::uvec3& t :
       std::span(mesh.triangles).subspan(cluster.firstTriangle, cluster.triangles)) {
    std::array<glm::dvec3, 3> corners{mesh.positions[t.x], mesh.positions[t.y],
                                      mesh.positions[t.z]};
    for (glm::dvec3& corner : corners) {
      box = merged(box, {corner, corner});
      corner = transformPoint(cells.indexFromRas, corner);
    }
    // Shrunk by less than the portals' slack, or rounding would add the cubes all round.
    forEachCubeBox(corners, -1e-3, note);
  }
  cluster.lowRas = box.low;
  cluster.highRas = box.high;
  return reached;
}

/// Numbers the vertices in the order in which they are first drawn.
void orderForFetching(Wall& wall) {
  constexpr uint32_t kUnused = ~0U;
  std::vector<uint32_t> numbers(wall.mesh.positions.size(), kUnused);
  std::vector<glm::vec3> positions;
  for (Cluster& cluster : wall.clusters) {
    cluster.firstVertex = static_cast<uint32_t>(positions.size());
    for (uint32_t& index :
         std::span(&wall.mesh.triangles[cluster.firstTriangle].x, size_t{3} * cluster.triangles)) {
      if (numbers[index] == kUnused) {
        numbers[index] = static_cast<uint32_t>(positions.size());
        positions.push_back(wall.mesh.positions[index]);
      }
      index = numbers[index];
    }
    cluster.vertices = static_cast<uint32_t>(positions.size()) - cluster.firstVertex;
  }
  wall.mesh.positions = std::move(positions);
}

}  // namespace

Wall clusteredWall(Mesh mesh, const Cells& cells) {
  std::vector<std::vector<Placed>> byCell(cells.count);
  for (const glm::uvec3& t : mesh.triangles) {
    const glm::vec3 centre =
        (mesh.positions[t.x] + mesh.positions[t.y] + mesh.positions[t.z]) / 3.0F;
    byCell[std::min(cells.at(centre), cells.count - 1)].push_back({t, centre});
  }
  std::vector<std::vector<std::span<Placed>>> parts(cells.count);
  tbb::parallel_for(0U, cells.count, [&](uint32_t cell) { parts[cell] = splitUp(byCell[cell]); });

  Wall wall{{std::move(mesh.positions), {}, {}}, {}, {}};
  std::vector<glm::uvec3>& triangles = wall.mesh.triangles;
  triangles.reserve(mesh.triangles.size());
  for (uint32_t cell = 0; cell < cells.count; ++cell) {
    for (const std::span<Placed> part : parts[cell]) {
      wall.clusters.push_back({.firstTriangle = static_cast<uint32_t>(triangles.size()),
                               .triangles = static_cast<uint32_t>(part.size()),
                               .cell = cell});
      std::ranges::transform(part, std::back_inserter(triangles), &Placed::corners);
    }
  }
  std::vector<std::vector<uint32_t>> reached(wall.clusters.size());
  tbb::parallel_for(size_t{0}, wall.clusters.size(), [&](size_t i) {
    Cluster& cluster = wall.clusters[i];
    orderForVertexCache(std::span(triangles).subspan(cluster.firstTriangle, cluster.triangles));
    reached[i] = survey(cluster, wall.mesh, cells);
  });
  for (uint32_t i = 0; i < reached.size(); ++i) {
    for (const uint32_t cell : reached[i]) wall.tenants.push_back({cell, i});
    if (i % ClusterGroup::kSize == 0) wall.groups.emplace_back();
    ClusterGroup& group = wall.groups.back();
    group = {glm::min(group.lowRas, wall.clusters[i].lowRas),
             glm::max(group.highRas, wall.clusters[i].highRas)};
  }
  std::ranges::sort(wall.tenants);
  orderForFetching(wall);
  return wall;
}

}  // namespace vergence
