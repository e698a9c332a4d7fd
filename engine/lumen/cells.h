// Cells and portals, after Knapp. The paper cuts the surface with planes; here space itself is
// divided, cube by cube, so no fold can be left over and no neighbouring loop is ever cut. Any ray
// inside the lumen then passes from cell to cell through portals alone, which is what makes culling
// by them exact.
#pragma once

#include "engine/lumen/centerline.h"
#include "engine/lumen/find/field.h"

namespace vergence {

/// A convex prism round all the faces of cubes at which lumen passes between two cells.
struct Portal {
  static constexpr size_t kSides = 12;

  std::array<uint32_t, 2> cells{};
  std::array<glm::vec3, kSides> ringRas{};
  glm::vec3 thicknessRas{0.0F};  ///< From that ring to the other one.
};

struct Cells {
  /// A cube lies between eight voxels, and has the index of the first.
  uint32_t at(const glm::dvec3& pointRas) const {
    const glm::dvec3 index = glm::floor(transformPoint(indexFromRas, pointRas));
    return cubes.labelAt(glm::ivec3(glm::clamp(index, -1.0, 1e9)));
  }

  uint32_t count = 0;
  glm::dmat4 indexFromRas{1.0};
  RunMap cubes;  ///< The cell of each cube that holds any lumen.
  std::vector<Portal> portals;
  /// Where each cell's stretch of the centerline begins. The last cell has none.
  std::vector<uint32_t> firstPoints;
};

/// `given` is the wall, if that is not the field's own isosurface.
Cells divideIntoCells(const Field& field, const Centerline& centerline, const Mesh* given);

/// Calls `visit` with boxes of cubes, first and last, that together hold a triangle closely. It is
/// first shrunk or grown by `margin` voxels.
void forEachCubeBox(std::array<glm::dvec3, 3> cornersIndex, double margin,
                    const std::function<void(const glm::ivec3&, const glm::ivec3&)>& visit);

}  // namespace vergence
