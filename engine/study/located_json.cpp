#include "engine/study/located_json.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <sstream>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/text/decode.h"

namespace vergence::study {

Json parseLocated(const std::string& text, std::string_view name,
                  std::map<std::string, size_t>& lines) {
  using enum Json::parse_event_t;
  constexpr size_t kDeepest = 12;
  struct Open {
    std::string place;
    bool list = false;
    size_t entries = 0;
  };
  std::vector<Open> open;
  std::string place;
  std::istringstream stream(text);
  size_t counted = 0;
  size_t line = 1;
  const auto note = [&] {
    // The parser may have read one character beyond a number.
    const auto read =
        static_cast<size_t>(stream.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    for (; counted + 1 < read; ++counted) line += text[counted] == '\n' ? 1 : 0;
    if (lines.emplace(place, line).second) return;
    throw Error(name, fmt::format("line {}, {}: it stands twice", line, excerpt(place)),
                "Keep one of them");
  };
  const auto follow = [&](int /*depth*/, Json::parse_event_t event, const Json& parsed) {
    if (event == key) {
      place = open.back().place + (open.size() > 1 ? "." : "") + parsed.get<std::string>();
      note();
    } else if (event == object_end || event == array_end) {
      open.pop_back();
    } else {
      if (!open.empty() && open.back().list) {
        place = fmt::format("{}[{}]", open.back().place, open.back().entries++);
        note();
      }
      if (event != value) open.push_back({place, event == array_start});
      if (open.size() > kDeepest)
        throw Error(name, fmt::format("line {}: it is nested too deeply", line), "Mend it there");
    }
    return true;
  };
  try {
    return Json::parse(stream, follow, true, true);
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw Error(name,
                "it is not JSON: " + excerpt(decodeText(what.substr(what.find(' ') + 1)), 240),
                "Mend it there");
  }
}

std::string storedText(const Json& value) {
  return value.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace vergence::study
