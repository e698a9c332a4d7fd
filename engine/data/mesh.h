#pragma once

#include <span>
#include <vector>

#include "engine/core/space.h"

namespace vergence {

/// Triangles that run anticlockwise when seen from outside, with a normal for each position.
struct Mesh {
  std::vector<glm::vec3> positions;
  std::vector<glm::vec3> normals;
  std::vector<glm::uvec3> triangles;
};

/// Joins corners that are at the same place, drops those that no triangle uses, and gives each the
/// area-weighted normal of its triangles.
Mesh weldedMesh(std::span<const glm::vec3> positions, std::vector<glm::uvec3> triangles);

/// Gives each corner the area-weighted normal of its triangles, then averages it with those of its
/// neighbours `smoothings` times. Positions stay as they are.
void computeNormals(Mesh& mesh, int smoothings = 0);

/// A triangle's normal, as long as twice its area.
glm::dvec3 doubleArea(const Mesh& mesh, const glm::uvec3& triangle);

void turnInsideOut(Mesh& mesh);

/// A third of the area of each triangle that meets at a corner.
std::vector<float> cornerAreas(const Mesh& mesh);

Box boundsOf(const Mesh& mesh);

/// For each point, the index of the first one that equals it.
std::vector<uint32_t> firstAtSamePlace(std::span<const glm::vec3> points);

}  // namespace vergence
