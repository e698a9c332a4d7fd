#include "engine/scene/settings_json.h"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace vergence {

std::string settingTextFrom(const nlohmann::ordered_json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (!std::ranges::all_of(value, &nlohmann::ordered_json::is_primitive)) return "?";
  const std::string text = value.dump();
  return value.is_array() ? text.substr(1, text.size() - 2) : text;
}

SettingValues settingValuesFrom(const nlohmann::ordered_json& object) {
  SettingValues values;
  for (const auto& [key, value] : object.get_ref<const nlohmann::ordered_json::object_t&>())
    values.emplace_back(key, settingTextFrom(value));
  return values;
}

nlohmann::ordered_json objectOfValues(const SettingValues& values) {
  auto object = nlohmann::ordered_json::object();
  for (const auto& [key, value] : values) object[key] = value;
  return object;
}

}  // namespace vergence
