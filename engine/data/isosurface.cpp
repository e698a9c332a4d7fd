// Marching cubes (Lorensen and Cline, 1987). The table is derived rather than listed: each face of
// a cube decides its own contour from its own four corners, so neighbouring cubes always agree and
// no hole can open between them.
#include "engine/data/isosurface.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cassert>
#include <map>

namespace vergence {
namespace {

/// Corner c of a cube is at (c & 1, c >> 1 & 1, c >> 2). An edge is 3 × its lower corner + its
/// axis.
using CubeEdge = int;
using CubeTriangles = std::vector<std::array<CubeEdge, 3>>;

CubeEdge edgeBetween(int corner, int other) {
  return (3 * std::min(corner, other)) + ((corner ^ other) >> 1);
}

bool shareAFace(CubeEdge a, CubeEdge b) {
  const int varying = (1 << (a % 3)) | (1 << (b % 3)) | ((a / 3) ^ (b / 3));
  return varying != 7;
}

/// For each edge that the surface crosses, the next one along its outline.
std::map<CubeEdge, CubeEdge> outlineOf(int lowCorners) {
  std::map<CubeEdge, CubeEdge> next;
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int base = (face % 2) << axis;
    const int u = 1 << ((axis + 1) % 3);
    const int v = 1 << ((axis + 2) % 3);
    std::array<int, 4> ring{base, base + u, base + u + v, base + v};
    if (face % 2 == 1) std::ranges::reverse(ring);
    const auto corner = [&](int i) { return ring.at(i % 4); };
    const auto low = [&](int i) { return ((lowCorners >> corner(i)) & 1) != 0; };
    for (int i = 0; i < 4; ++i) {
      if (low(i) || !low(i + 1)) continue;
      int last = i + 1;
      while (low(last + 1)) ++last;
      next[edgeBetween(corner(i), corner(i + 1))] = edgeBetween(corner(last), corner(last + 1));
    }
  }
  return next;
}

CubeTriangles trianglesFor(int lowCorners) {
  CubeTriangles triangles;
  std::map<CubeEdge, CubeEdge> next = outlineOf(lowCorners);
  while (!next.empty()) {
    std::vector<CubeEdge> loop;
    for (CubeEdge edge = next.begin()->first; next.contains(edge);
         edge = next.extract(edge).mapped()) {
      loop.push_back(edge);
    }
    // A diagonal that lay in a face could coincide with one of the neighbour's.
    const auto fansCleanly = [&] {
      return std::none_of(loop.begin() + 2, loop.end() - 1,
                          [&](CubeEdge edge) { return shareAFace(loop.front(), edge); });
    };
    for (size_t turn = 0; turn < loop.size() && !fansCleanly(); ++turn)
      std::ranges::rotate(loop, loop.begin() + 1);
    assert(fansCleanly());
    for (size_t i = 2; i < loop.size(); ++i) triangles.push_back({loop[0], loop[i - 1], loop[i]});
  }
  return triangles;
}

/// The crossings on the edges that start in one slice.
struct SliceCrossings {
  std::vector<uint32_t> keys;  // 3 × offset in the slice + axis, ascending
  std::vector<glm::vec3> positions;
  uint32_t firstVertex = 0;

  uint32_t vertexAt(size_t key) const {
    return firstVertex + static_cast<uint32_t>(std::ranges::lower_bound(keys, key) - keys.begin());
  }
};

SliceCrossings crossingsIn(const Raster<uint8_t>& raster, uint8_t level, int z) {
  SliceCrossings found;
  const glm::ivec3 size = raster.grid.size;
  for (int y = 0; y < size.y; ++y) {
    const auto row = raster.row(y, z);
    const auto nextRow = raster.row(std::min(y + 1, size.y - 1), z);
    const auto nextSlice = raster.row(y, std::min(z + 1, size.z - 1));
    for (int x = 0; x < size.x; ++x) {
      const glm::ivec3 beyond(row[std::min(x + 1, size.x - 1)], nextRow[x], nextSlice[x]);
      for (int axis = 0; axis < 3; ++axis) {
        if ((row[x] < level) == (beyond[axis] < level)) continue;
        glm::dvec3 index(x, y, z);
        index[axis] += (level - 0.5 - row[x]) / (beyond[axis] - row[x]);
        found.keys.push_back(static_cast<uint32_t>((3 * raster.grid.offset({x, y, 0})) + axis));
        found.positions.emplace_back(transformPoint(raster.grid.rasFromIndex, index));
      }
    }
  }
  return found;
}

std::vector<glm::uvec3> trianglesAbove(const Raster<uint8_t>& raster, uint8_t level, int z,
                                       std::span<const SliceCrossings> slices) {
  static const std::vector<CubeTriangles> table = [] {
    std::vector<CubeTriangles> all(256);
    for (int corners = 0; corners < 256; ++corners) all[corners] = trianglesFor(corners);
    return all;
  }();
  std::vector<glm::uvec3> triangles;
  const Grid& grid = raster.grid;
  for (int y = 0; y + 1 < grid.size.y; ++y) {
    const std::array rows{raster.row(y, z), raster.row(y + 1, z), raster.row(y, z + 1),
                          raster.row(y + 1, z + 1)};
    const auto lowAt = [&](int x) {
      return int{rows[0][x] < level} | (int{rows[1][x] < level} << 2) |
             (int{rows[2][x] < level} << 4) | (int{rows[3][x] < level} << 6);
    };
    int left = lowAt(0);
    for (int x = 0; x + 1 < grid.size.x; ++x) {
      const int right = lowAt(x + 1);
      const auto vertexOn = [&](CubeEdge edge) {
        const int corner = edge / 3;
        const size_t offset = grid.offset({x + (corner & 1), y + ((corner >> 1) & 1), 0});
        return slices[z + (corner >> 2)].vertexAt((3 * offset) + (edge % 3));
      };
      for (const auto& [a, b, c] : table[left | (right << 1)])
        triangles.emplace_back(vertexOn(a), vertexOn(b), vertexOn(c));
      left = right;
    }
  }
  return triangles;
}

}  // namespace

Mesh isosurface(const Raster<uint8_t>& raster, uint8_t level) {
  const int depth = raster.grid.size.z;
  std::vector<SliceCrossings> slices(depth);
  tbb::parallel_for(0, depth, [&](int z) { slices[z] = crossingsIn(raster, level, z); });
  Mesh mesh;
  for (SliceCrossings& slice : slices) {
    slice.firstVertex = static_cast<uint32_t>(mesh.positions.size());
    mesh.positions.insert(mesh.positions.end(), slice.positions.begin(), slice.positions.end());
  }
  std::vector<std::vector<glm::uvec3>> layers(depth - 1);
  tbb::parallel_for(0, depth - 1,
                    [&](int z) { layers[z] = trianglesAbove(raster, level, z, slices); });
  for (const std::vector<glm::uvec3>& layer : layers)
    mesh.triangles.insert(mesh.triangles.end(), layer.begin(), layer.end());
  if (glm::determinant(raster.grid.rasFromIndex) < 0.0) turnInsideOut(mesh);
  return mesh;
}

}  // namespace vergence
