#include "engine/core/colour.h"

#include <fmt/format.h>
#include <glm/gtc/color_space.hpp>

#include <array>
#include <cassert>
#include <charconv>

namespace vergence {

std::optional<Rgb> parseRgb(std::string_view hex) {
  if (hex.size() != 7 || hex.front() != '#') return std::nullopt;
  unsigned packed = 0;
  const char* end = hex.data() + hex.size();
  if (std::from_chars(hex.data() + 1, end, packed, 16).ptr != end) return std::nullopt;
  return Rgb(packed >> 16U, (packed >> 8U) & 255U, packed & 255U);
}

std::string hexOf(const Rgb& colour) {
  return fmt::format("#{:02x}{:02x}{:02x}", colour.r, colour.g, colour.b);
}

Rgb rgbOf(const glm::vec3& encoded) {
  return Rgb(glm::round(255.0F * glm::clamp(encoded, 0.0F, 1.0F)));
}

glm::vec3 colourFromHex(std::string_view hex) {
  const std::optional<Rgb> colour = parseRgb(hex);
  assert(colour);
  return encodedOf(*colour);
}

glm::vec3 linearFromSrgb(const glm::vec3& encoded) {
  return glm::convertSRGBToLinear(encoded);
}

glm::vec3 srgbFromLinear(const glm::vec3& light) {
  return glm::convertLinearToSRGB(light);
}

glm::vec3 distinctColour(size_t index) {
  // After Okabe and Ito, whose colours stay distinct for colour-blind viewers.
  constexpr std::array kColours{"#e8784a", "#56b4e9", "#2fbf94", "#f0e442", "#d98cb8", "#e6e6e6"};
  return colourFromHex(kColours.at(index % kColours.size()));
}

}  // namespace vergence
