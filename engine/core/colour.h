#pragma once

#include <glm/glm.hpp>
#include <glm/gtc/type_precision.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace vergence {

/// "#rrggbb" from one of our own assets, as sRGB-encoded components in 0..1.
glm::vec3 colourFromHex(std::string_view hex);

/// An sRGB colour that "#rrggbb" holds exactly.
using Rgb = glm::u8vec3;

std::optional<Rgb> parseRgb(std::string_view hex);
std::string hexOf(const Rgb& colour);
/// From and to components in 0..1.
Rgb rgbOf(const glm::vec3& encoded);
inline glm::vec3 encodedOf(const Rgb& colour) {
  return glm::vec3(colour) / 255.0F;
}

glm::vec3 linearFromSrgb(const glm::vec3& encoded);
glm::vec3 srgbFromLinear(const glm::vec3& light);

/// sRGB, for things that are to be told apart. They repeat after six.
glm::vec3 distinctColour(size_t index);

}  // namespace vergence
