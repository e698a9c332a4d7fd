#include "engine/lumen/overview.h"

#include <tbb/parallel_for.h>

namespace vergence {

Overview overviewOf(const Field& field) {
  constexpr int kPixels = 400;
  const glm::ivec3 size = field.grid.size;
  const glm::dvec3 spacing = field.grid.spacingMm();
  const glm::dvec3 extent = glm::dvec3(size - 1) * spacing;
  const double sideMm = std::max(extent.x, extent.z);
  // The patient's right and their head are at the picture's left and top.
  glm::dmat4 indexFromPicture(0.0);
  indexFromPicture[0].x = -sideMm / spacing.x;
  indexFromPicture[1].z = -sideMm / spacing.z;
  indexFromPicture[2].y = 1.0;
  indexFromPicture[3] = {0.5 * (extent.x + sideMm) / spacing.x, 0.0,
                         0.5 * (extent.z + sideMm) / spacing.z, 1.0};

  Overview overview{{glm::ivec2(kPixels), std::vector(size_t{kPixels} * kPixels, glm::u8vec3(0))},
                    glm::inverse(field.grid.rasFromIndex * indexFromPicture)};
  tbb::parallel_for(0, kPixels, [&](int row) {
    for (int column = 0; column < kPixels; ++column) {
      glm::dvec3 index = transformPoint(indexFromPicture,
                                        glm::dvec3(column + 0.5, row + 0.5, 0.0) / double{kPixels});
      glm::ivec3 at(glm::floor(index + 0.5));
      if (!holds(size, at)) continue;
      for (at.y = size.y - 1; at.y > 0 && !isOpen(field[at]);) --at.y;
      if (at.y == 0) continue;
      index.y = at.y + 0.5;
      const glm::dvec3 slope = slopePerVoxel(field, index, 1.5) / spacing + 1e-9;
      const double light =
          (0.3 + (0.7 * std::abs(glm::normalize(slope).y))) * (0.55 + (0.45 * at.y / size.y));
      overview.picture.pixels[(row * kPixels) + column] = light * glm::dvec3(200.0, 150.0, 140.0);
    }
  });
  return overview;
}

}  // namespace vergence
