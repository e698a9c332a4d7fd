#include "engine/data/section.h"

#include "engine/data/raster.h"

namespace vergence {

Image sectionOf(const Volume& volume, const Similarity& rasFromPicture, int pixels,
                const glm::dvec2& window) {
  const Grid& grid = volume.grid;
  const glm::dmat4 indexFromPicture = glm::inverse(grid.rasFromIndex) * toMatrix(rasFromPicture);
  Image image{glm::ivec2(pixels), {}};
  std::visit(
      [&](const auto& voxels) {
        const auto stored = [&](const glm::ivec3& at) { return voxels[grid.offset(at)]; };
        forEachIndex(glm::ivec3(0), {pixels - 1, pixels - 1, 0}, [&](const glm::ivec3& pixel) {
          const glm::dvec2 place =
              (2.0 * glm::dvec2(pixel) + 1.0) / static_cast<double>(pixels) - 1.0;
          const glm::dvec3 index = transformPoint(indexFromPicture, {place.x, -place.y, 0.0});
          const bool inside =
              index == glm::clamp(index, glm::dvec3(-0.5), glm::dvec3(grid.size) - 0.5);
          const double value =
              inside ? volume.valueOf(trilinear(grid.size, index, stored)) : window.x;
          const double level = (value - window.x) / (window.y - window.x);
          image.pixels.emplace_back(level > 0.0 ? std::round(255.0 * std::min(level, 1.0)) : 0.0);
        });
      },
      volume.voxels);
  return image;
}

}  // namespace vergence
