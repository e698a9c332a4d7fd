#include "engine/data/mesh.h"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <numeric>
#include <tuple>

namespace vergence {

glm::dvec3 doubleArea(const Mesh& mesh, const glm::uvec3& triangle) {
  const glm::dvec3 corner(mesh.positions[triangle.x]);
  return glm::cross(glm::dvec3(mesh.positions[triangle.y]) - corner,
                    glm::dvec3(mesh.positions[triangle.z]) - corner);
}

std::vector<uint32_t> firstAtSamePlace(std::span<const glm::vec3> points) {
  std::vector<uint32_t> order(points.size());
  std::iota(order.begin(), order.end(), 0U);
  const auto key = [&](uint32_t i) { return std::tuple(points[i].x, points[i].y, points[i].z, i); };
  tbb::parallel_sort(order, [&](uint32_t a, uint32_t b) { return key(a) < key(b); });
  std::vector<uint32_t> first(points.size());
  for (size_t i = 0; i < order.size(); ++i) {
    const bool repeats = i > 0 && points[order[i]] == points[order[i - 1]];
    first[order[i]] = repeats ? first[order[i - 1]] : order[i];
  }
  return first;
}

Mesh weldedMesh(std::span<const glm::vec3> positions, std::vector<glm::uvec3> triangles) {
  constexpr uint32_t kUnused = ~0U;
  const std::vector<uint32_t> first = firstAtSamePlace(positions);
  std::vector<uint32_t> renumbered(positions.size(), kUnused);
  Mesh mesh{.positions = {}, .normals = {}, .triangles = std::move(triangles)};
  for (glm::uvec3& triangle : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      uint32_t& number = renumbered[first[triangle[i]]];
      if (number == kUnused) {
        number = static_cast<uint32_t>(mesh.positions.size());
        mesh.positions.push_back(positions[triangle[i]]);
      }
      triangle[i] = number;
    }
  }
  computeNormals(mesh);
  return mesh;
}

void computeNormals(Mesh& mesh, int smoothings) {
  std::vector<glm::dvec3> sums(mesh.positions.size());
  mesh.normals.resize(sums.size());
  for (int pass = 0; pass <= smoothings; ++pass) {
    std::ranges::fill(sums, glm::dvec3(0.0));
    const std::vector<glm::vec3>& normals = mesh.normals;
    for (const glm::uvec3& t : mesh.triangles) {
      const glm::dvec3 share =
          pass == 0 ? doubleArea(mesh, t) : glm::dvec3(normals[t.x] + normals[t.y] + normals[t.z]);
      for (int i = 0; i < 3; ++i) sums[t[i]] += share;
    }
    std::ranges::transform(sums, mesh.normals.begin(), [](const glm::dvec3& sum) {
      return glm::vec3(glm::length(sum) > 0.0 ? glm::normalize(sum) : glm::dvec3(0, 0, 1));
    });
  }
}

void turnInsideOut(Mesh& mesh) {
  for (glm::uvec3& triangle : mesh.triangles) std::swap(triangle.y, triangle.z);
  for (glm::vec3& normal : mesh.normals) normal = -normal;
}

std::vector<float> cornerAreas(const Mesh& mesh) {
  std::vector<float> areas(mesh.positions.size());
  for (const glm::uvec3& triangle : mesh.triangles) {
    const auto third = static_cast<float>(glm::length(doubleArea(mesh, triangle)) / 6.0);
    for (int i = 0; i < 3; ++i) areas[triangle[i]] += third;
  }
  return areas;
}

Box boundsOf(const Mesh& mesh) {
  Box box = kEmptyBox;
  for (const glm::dvec3 position : mesh.positions) box = merged(box, {position, position});
  return box;
}

}  // namespace vergence
