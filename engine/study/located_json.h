#pragma once

#include <nlohmann/json_fwd.hpp>

#include <map>
#include <string>

namespace vergence::study {

using Json = nlohmann::ordered_json;

/// JSON that a person has written, with comments. `lines` gets the line of each place in it, such
/// as "steps[2].task". Throws an Error about `name`, also for a key that stands twice.
Json parseLocated(const std::string& text, std::string_view name,
                  std::map<std::string, size_t>& lines);

/// Indented, ending in a newline. Bytes that are not UTF-8 become U+FFFD.
std::string storedText(const Json& value);

}  // namespace vergence::study
