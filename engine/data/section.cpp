#include "engine/data/section.h"

#include "engine/data/raster.h"

namespace vergence {

Image sectionOf(const Volume& volume, const Similarity& rasFromPicture, int pixels,
                const glm::dvec2& window) {
  const Grid& grid = volume.grid;
  const glm::dmat4 indexFromPicture = glm::inverse(grid.rasFromIndex) * toMatrix(rasFromPicture);
  Image image{glm::ivec2(pixels), {}};
  forEachIndex(glm::ivec3(0), {pixels - 1, pixels - 1, 0}, [&](const glm::ivec3& pixel) {
    const glm::dvec2 place = (2.0 * glm::dvec2(pixel) + 1.0) / static_cast<double>(pixels) - 1.0;
    const double value =
        volume.valueBetween(transformPoint(indexFromPicture, {place.x, -place.y, 0.0}));
    const double level = (value - window.x) / (window.y - window.x);
    image.pixels.emplace_back(level > 0.0 ? std::round(255.0 * std::min(level, 1.0)) : 0.0);
  });
  return image;
}

}  // namespace vergence
