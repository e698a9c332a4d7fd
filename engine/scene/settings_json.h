// Settings as the members of a JSON object, as cases, protocols and study logs hold them.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "engine/core/setting.h"

namespace vergence {

/// As `assign` takes it. Scripts may write numbers, flags and lists of numbers as such.
std::string settingTextFrom(const nlohmann::ordered_json& value);
/// Throws the library's exception if it is no object.
SettingValues settingValuesFrom(const nlohmann::ordered_json& object);
nlohmann::ordered_json objectOfValues(const SettingValues& values);

}  // namespace vergence
