#include "app/commands/report.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace vergence {
namespace {

std::string plainText(const Json& value) {
  if (value.is_null()) return "none";
  if (value.is_string()) return value;
  return value.is_number_float()
             ? fmt::format("{:g}",
                           std::abs(value.get<double>()) < 1e-30 ? 0.0 : value.get<double>())
             : value.dump();
}

/// A list of numbers is one line; a list of lists or of texts has a line for each.
std::vector<std::string> plainLines(const Json& value) {
  if (!value.is_structured()) return {plainText(value)};
  if (value.empty()) return {"none"};
  const auto line = [](const Json& numbers) {
    std::string text;
    for (const auto& number : numbers.items()) {
      text += (text.empty() ? "" : "  ") + (numbers.is_object() ? number.key() + "=" : "") +
              plainText(number.value());
    }
    return text;
  };
  if (value.is_array() && value.front().is_number()) return {line(value)};
  std::vector<std::string> lines;
  for (const auto& entry : value.items()) {
    const std::string text = entry.value().is_null() ? "none" : line(entry.value());
    lines.push_back(value.is_object() ? fmt::format("{:<16} {}", entry.key(), text) : text);
  }
  return lines;
}

}  // namespace

std::string jsonText(const Json& value) {
  return value.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

void printReport(const Json& fields, bool json) {
  if (json) {
    fmt::print("{}", jsonText(fields));
    return;
  }
  for (const auto& field : fields.items()) {
    fmt::print("{:<16} {}\n", field.key(),
               fmt::join(plainLines(field.value()), "\n" + std::string(17, ' ')));
  }
}

}  // namespace vergence
