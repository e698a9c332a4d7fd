#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/commands/commands.h"
#include "app/commands/report.h"
#include "app/viewer/viewer_settings.h"

namespace vergence {
namespace {

std::span<const Option> choicesOf(const Setting& setting) {
  const auto* choice = std::get_if<ChoiceField>(&setting.field);
  return choice != nullptr ? choice->options : std::span<const Option>();
}

void printText(std::span<const Setting> settings) {
  for (const Setting& setting : settings) {
    fmt::print("{} = {}\n    {}\n", setting.key, valueText(setting), setting.help);
    if (choicesOf(setting).empty()) fmt::print("    Takes {}.\n", allowedText(setting));
    for (const Option& option : choicesOf(setting)) {
      fmt::print("      {:<19}{}\n", option.name, option.help);
    }
  }
}

void printMarkdown(std::span<const Setting> settings) {
  fmt::print(
      "# Settings\n\nEach is in the panels, and can be given as `--set KEY=VALUE`.\n"
      "Keys that start with `scan.1` or `object.1` hold for any scan's number, or any label.\n"
      "`vergence settings --markdown` writes this page.\n\n"
      "| Key | Default | Takes | Meaning |\n|---|---|---|---|\n");
  for (const Setting& setting : settings) {
    fmt::print("| `{}` | `{}` | {} | {}", setting.key, valueText(setting),
               choicesOf(setting).empty() ? allowedText(setting) : "a name", setting.help);
    for (const Option& option : choicesOf(setting))
      fmt::print("<br>`{}`: {}", option.name, option.help);
    fmt::print(" |\n");
  }
}

Json describe(const Setting& setting) {
  Json entry{{"key", setting.key},
             {"type", "flag"},
             {"default", valueText(setting)},
             {"help", setting.help}};
  if (const auto* numbers = std::get_if<NumberField>(&setting.field)) {
    entry.update({{"type", "number"},
                  {"count", numbers->values.size()},
                  {"range", {numbers->range.least, numbers->range.most}},
                  {"unit", numbers->range.unit}});
  }
  if (std::holds_alternative<NumberSet*>(setting.field)) entry["type"] = "set";
  if (std::holds_alternative<TextField>(setting.field)) entry["type"] = "text";
  for (const Option& option : choicesOf(setting)) {
    entry["type"] = "choice";
    entry["choices"].push_back(option.name);
  }
  return entry;
}

}  // namespace

void runSettings(bool json, bool markdown) {
  SceneSettings scene = interactiveSceneSettings();
  ViewerSettings viewer;
  const std::vector<Setting> settings = declare(scene, viewer);
  if (json) {
    Json list = Json::array();
    for (const Setting& setting : settings) list.push_back(describe(setting));
    printReport({{"settings", list}}, true);
  } else if (markdown) {
    printMarkdown(settings);
  } else {
    printText(settings);
  }
}

}  // namespace vergence
