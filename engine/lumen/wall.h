#pragma once

#include <optional>

#include "engine/lumen/cells.h"

namespace vergence {

/// About a hundred neighbouring triangles of one cell: the unit of culling and of searching.
struct Cluster {
  glm::vec3 lowRas{0.0F};
  glm::vec3 highRas{0.0F};
  uint32_t firstTriangle = 0;
  uint32_t triangles = 0;
  uint32_t firstVertex = 0;  ///< Of those that no earlier cluster uses.
  uint32_t vertices = 0;
  uint32_t cell = 0;
};

/// A cluster that reaches into a cell, be it its own or a neighbour.
struct Tenant {
  uint32_t cell = 0;
  uint32_t cluster = 0;

  auto operator<=>(const Tenant&) const = default;
};

struct WallPoint {
  glm::dvec3 ras{0.0};
  double distanceMm = 0.0;
  uint32_t triangle = 0;
  bool fromInside = false;
};

/// Round a run of `kSize` clusters, so that a search need not look at each.
struct ClusterGroup {
  static constexpr size_t kSize = 64;

  glm::vec3 lowRas{HUGE_VALF};
  glm::vec3 highRas{-HUGE_VALF};
};

/// A closed surface that faces the lumen, sorted into clusters.
struct Wall {
  /// Where a ray first meets it. `direction` is a unit vector.
  std::optional<WallPoint> hit(const glm::dvec3& originRas, const glm::dvec3& direction) const;
  WallPoint nearest(const glm::dvec3& pointRas) const;
  /// Whether a point is in the lumen.
  bool encloses(const glm::dvec3& pointRas) const;
  /// The nearest corner of the point's triangle.
  uint32_t vertexAt(const WallPoint& point) const;

  Mesh mesh;
  std::vector<Cluster> clusters;
  std::vector<Tenant> tenants;  ///< Sorted.
  std::vector<ClusterGroup> groups{};
};

/// Sorts the triangles by cell and cluster, and orders each cluster for the vertex cache. None is
/// added, moved or left out.
Wall clusteredWall(Mesh mesh, const Cells& cells);

}  // namespace vergence
