#include "engine/core/setting.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"

namespace vergence {
namespace {

bool parseInto(bool* flag, std::string_view text) {
  const bool yes = text == "true" || text == "on" || text == "yes" || text == "1";
  const bool no = text == "false" || text == "off" || text == "no" || text == "0";
  if (yes || no) *flag = yes;
  return yes || no;
}

bool parseInto(const NumberField& field, std::string_view text) {
  if (field.automatic != nullptr && text == "auto") {
    *field.automatic = true;
    return true;
  }
  const std::vector<double> numbers = parseNumbers(text, ",").value_or(std::vector<double>());
  const auto outside = [&](double x) {
    return x < field.range.least || x > field.range.most ||
           (field.range.whole && x != std::floor(x));
  };
  if (numbers.size() != field.values.size() || std::ranges::any_of(numbers, outside)) return false;
  if (field.range.ascending && numbers.front() >= numbers.back()) return false;
  std::ranges::copy(numbers, field.values.begin());
  if (field.automatic != nullptr) *field.automatic = false;
  return true;
}

bool parseInto(const ChoiceField& field, std::string_view text) {
  const auto found = std::ranges::find(field.options, text, &Option::name);
  if (found == field.options.end()) return false;
  field.set(static_cast<size_t>(found - field.options.begin()));
  return true;
}

bool parseInto(NumberSet* set, std::string_view text) {
  const auto numbers = text == "none" ? std::vector<double>() : parseNumbers(text, ",");
  const auto counts = [](double x) { return x >= 1.0 && x <= 1e6 && x == std::floor(x); };
  if (!numbers || !std::ranges::all_of(*numbers, counts)) return false;
  set->clear();
  for (const double number : *numbers) set->insert(static_cast<int>(number));
  return true;
}

std::string valueOf(const TextField& field) {
  return field.get();
}

std::string allowedIn(const TextField& field) {
  return std::string(field.allowed);
}

std::string valueOf(const NumberSet* set) {
  return set->empty() ? "none" : fmt::format("{}", fmt::join(*set, ","));
}

std::string valueOf(const bool* flag) {
  return *flag ? "true" : "false";
}

std::string valueOf(const NumberField& field) {
  if (field.automatic != nullptr && *field.automatic) return "auto";
  std::string text;
  for (const double value : field.values)
    text += fmt::format("{}{}", text.empty() ? "" : ",", value);
  return text;
}

std::string valueOf(const ChoiceField& field) {
  return field.options.at(field.get()).name;
}

std::string allowedIn(const bool* /*flag*/) {
  return "true or false";
}

std::string allowedIn(const NumberSet* /*set*/) {
  return "none, or whole numbers from 1 with commas between them";
}

std::string allowedIn(const NumberField& field) {
  const NumberRange& range = field.range;
  std::string text = field.automatic != nullptr ? "auto, or " : "";
  if (range.ascending) {
    text += "LOW,HIGH with LOW below HIGH";
    if (range.most >= 1e30) return text;
    text += ", within ";
  } else if (field.values.size() > 1) {
    text += fmt::format("{} numbers with commas between them, each ", field.values.size());
  }
  if (range.whole) text += "a whole number from ";
  text += fmt::format("{:g} to {:g}", range.least, range.most);
  return range.unit.empty() ? text : fmt::format("{} {}", text, range.unit);
}

std::string allowedIn(const ChoiceField& field) {
  std::string text;
  for (const Option& option : field.options)
    text += (text.empty() ? "one of " : ", ") + option.name;
  return text;
}

}  // namespace

SettingValues valuesOf(std::span<const Setting> settings) {
  SettingValues values;
  for (const Setting& setting : settings) {
    if (!setting.numbering) {
      values.emplace_back(setting.key, valueText(setting));
      continue;
    }
    for (const int number : setting.numbering->inUse()) {
      std::string key(setting.key);
      key.replace(key.find('1'), 1, std::to_string(number));
      values.emplace_back(key, valueText(setting.numbering->of(number)));
    }
  }
  return values;
}

Setting findSetting(std::span<const Setting> settings, std::string_view key) {
  const std::vector<std::string_view> parts = split(key, ".");
  const std::string general =
      parts.size() == 3 ? fmt::format("{}.1.{}", parts[0], parts[2]) : std::string(key);
  if (const auto found = std::ranges::find(settings, general, &Setting::key);
      found != settings.end()) {
    const std::optional<Numbering>& numbering = found->numbering;
    if (!numbering) return *found;
    const double number = parseNumber(parts.at(1)).value_or(-1.0);
    if (number < numbering->least || number > numbering->most || number != std::floor(number)) {
      throw UsageError(excerpt(key), fmt::format("there can be no such {}", parts[0]),
                       fmt::format("Write it as {}, with any number from {} to {}", general,
                                   numbering->least, numbering->most));
    }
    Setting one = numbering->of(static_cast<int>(number));
    one.key = key;
    return one;
  }
  const std::string_view group = key.substr(0, key.find('.'));
  std::vector<std::string_view> similar;
  for (const Setting& setting : settings) {
    if (!key.empty() && (setting.key.starts_with(group) || setting.key.ends_with(key))) {
      similar.push_back(setting.key);
    }
  }
  throw UsageError(excerpt(key), "there is no such setting",
                   similar.empty() ? "`vergence settings` lists them all"
                                   : fmt::format("Similar ones are {}", fmt::join(similar, ", ")));
}

void assign(const Setting& setting, std::string_view text) {
  const auto parse = [&]<class Field>(const Field& field) {
    if constexpr (std::is_same_v<Field, TextField>) {
      return field.set(trimmed(text));
    } else {
      return parseInto(field, lowered(trimmed(text)));
    }
  };
  if (!std::visit(parse, setting.field)) {
    throw UsageError(setting.key, fmt::format("it cannot be \"{}\"", excerpt(text)),
                     "Give " + allowedText(setting));
  }
}

std::string valueText(const Setting& setting) {
  return std::visit([](const auto& field) { return valueOf(field); }, setting.field);
}

std::string allowedText(const Setting& setting) {
  return std::visit([](const auto& field) { return allowedIn(field); }, setting.field);
}

}  // namespace vergence
