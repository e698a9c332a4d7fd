// Reads the embedded colour maps and presets.
#include <nlohmann/json.hpp>

#include "engine/core/colour.h"
#include "engine/core/embedded.h"
#include "engine/volume/sphere_maps.h"
#include "engine/volume/transfer_function.h"

namespace vergence {
namespace {

using Json = nlohmann::json;

Option optionFrom(const Json& entry) {
  return {entry.at("name"), entry.at("label"), entry.at("help")};
}

glm::vec3 colourFrom(const Json& hex) {
  return colourFromHex(hex.get<std::string>());
}

SphereMap sphereMapFrom(const Json& entry) {
  const glm::vec3 front = colourFrom(entry.at("front"));
  const glm::vec3 back = colourFrom(entry.at("back"));
  const glm::vec3 equator =
      entry.contains("equator") ? colourFrom(entry.at("equator")) : 0.5F * (front + back);
  const auto side = [&](const char* name) {
    return entry.contains(name) ? colourFrom(entry.at(name)) : equator;
  };
  return {optionFrom(entry),
          {side("right"), side("left"), side("top"), side("bottom"), front, back},
          entry.value("colour_blind_safe", false)};
}

TransferPreset presetFrom(const Json& entry) {
  TransferPreset preset{optionFrom(entry), entry.at("axis") == "hounsfield", {}};
  for (const Json& point : entry.at("points")) {
    preset.points.push_back({point.at(0), rgbOf(colourFrom(point.at(1))), point.at(2)});
  }
  return preset;
}

template <class Entry>
std::vector<Entry> readAll(std::string_view asset, Entry (*entryFrom)(const Json&)) {
  std::vector<Entry> entries;
  for (const Json& entry : Json::parse(embeddedFile(asset))) entries.push_back(entryFrom(entry));
  return entries;
}

}  // namespace

std::span<const SphereMap> sphereMaps() {
  static const auto all = readAll("assets/sphere_maps.json", sphereMapFrom);
  return all;
}

std::span<const TransferPreset> transferPresets() {
  static const auto all = readAll("assets/transfer_presets.json", presetFrom);
  return all;
}

}  // namespace vergence
