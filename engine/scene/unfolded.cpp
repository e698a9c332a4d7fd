#include "engine/scene/unfolded.h"

#include <algorithm>

namespace vergence {

std::array<CubeFace, 6> unfoldedFaces(const Similarity& roomFromEye,
                                      const glm::ivec2& pictureSize) {
  constexpr glm::ivec2 kCross(4, 3);
  constexpr std::array<glm::ivec2, 6> kPlaces{{{0, 1}, {1, 1}, {2, 1}, {3, 1}, {1, 2}, {1, 0}}};
  constexpr double kHalf = 0.25 * glm::pi<double>();
  const int pixels = std::min(pictureSize.x / kCross.x, pictureSize.y / kCross.y);
  std::array<CubeFace, 6> faces;
  std::ranges::transform(kPlaces, faces.begin(), [&](const glm::ivec2& place) {
    const glm::dquat turn = rotationFromDegrees({90.0 * (1 - place.x), 90.0 * (place.y - 1), 0.0});
    return CubeFace{(pictureSize - pixels * kCross) / 2 + pixels * place,
                    pixels,
                    {roomFromEye * Similarity{.rotation = turn}, {-kHalf, kHalf, -kHalf, kHalf}}};
  });
  return faces;
}

std::optional<glm::dvec3> directionThroughUnfolded(const Similarity& roomFromEye,
                                                   const glm::ivec2& pictureSize,
                                                   const glm::dvec2& point) {
  for (const CubeFace& face : unfoldedFaces(roomFromEye, pictureSize)) {
    const glm::dvec2 inFace =
        (point * glm::dvec2(pictureSize) - glm::dvec2(face.origin)) / (1.0 * face.pixels);
    if (inFace == glm::clamp(inFace, 0.0, 1.0)) return directionThrough(face.view, inFace);
  }
  return std::nullopt;
}

}  // namespace vergence
