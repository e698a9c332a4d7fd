// Settings are plain fields of plain structs, which the engine reads directly. A `Setting` declares
// one such field to the outside: its widget, `--set` and the reference page all come from it.
#pragma once

#include <glm/glm.hpp>

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace vergence {

/// A value that the program chooses until the user does. It is written "auto".
template <class T>
struct Automatic {
  bool automatic = true;
  T chosen{};

  T valueOr(const T& fallback) const { return automatic ? fallback : chosen; }
  bool operator==(const Automatic&) const = default;
};

struct NumberRange {
  double least = 0.0;
  double most = 1.0;
  std::string_view unit{};
  bool logarithmic = false;  ///< How a slider spreads the range.
  bool ascending = false;    ///< Two numbers, of which the first must be the smaller.
  bool whole = false;
  bool scanValue = false;   ///< A slider covers only the values that the scan has.
  bool scanNumber = false;  ///< Panels offer the scans by name.
};

/// One number, or a few that belong together.
struct NumberField {
  NumberField(double& value, const NumberRange& limits) : values(&value, 1), range(limits) {}
  template <glm::length_t Count>
  NumberField(glm::vec<Count, double>& value, const NumberRange& limits)
      : values(&value.x, Count), range(limits) {}
  template <class T>
  NumberField(Automatic<T>& value, const NumberRange& limits) : NumberField(value.chosen, limits) {
    automatic = &value.automatic;
  }

  std::span<double> values;
  NumberRange range;
  bool* automatic = nullptr;
};

struct Option {
  std::string name;
  std::string label;
  std::string help{};
};

/// One of a list of options, held as an enumerator or an index in the order of that list.
struct ChoiceField {
  template <class Index>
  ChoiceField(Index& value, std::vector<Option> all)
      : options(std::move(all)),
        get([&value] { return static_cast<size_t>(value); }),
        set([&value](size_t index) { value = static_cast<Index>(index); }) {}

  std::vector<Option> options;
  std::function<size_t()> get;
  std::function<void(size_t)> set;
};

/// Some of the entries of a list that the data decides, by their numbers from 1, or "none".
using NumberSet = std::set<int>;

/// A value with a syntax of its own, such as a colour. Panels give each such setting its own
/// editor.
struct TextField {
  std::function<std::string()> get;
  std::function<bool(std::string_view)> set;  ///< False, with nothing changed, for bad text.
  std::string_view allowed;
};

struct Setting;

/// Makes one declaration stand for a setting of each scan or object: "scan.1.weight" may then be
/// given as "scan.2.weight" too.
struct Numbering {
  int least = 1;
  int most = 1;
  std::function<std::vector<int>()> inUse;
  std::function<Setting(int)> of;
};

/// Refers to its field, so it must not outlive the struct that it was declared on. The default is
/// the field's initial value.
struct Setting {
  std::string_view key;
  std::string_view label;
  std::variant<bool*, NumberField, ChoiceField, NumberSet*, TextField> field;
  std::string_view help;
  /// Whether the setting has an effect just now. Panels hide it while it has none.
  std::function<bool()> applies = [] { return true; };
  std::optional<Numbering> numbering{};
};

/// Declares what `declare(Entry&)` does, for every number. The fields themselves hold the defaults.
template <class Entry>
std::vector<Setting> declareNumbered(std::map<int, Entry>& entries, int least, int most) {
  const auto defaults = std::make_shared<Entry>();
  const auto inUse = [&entries, defaults] {
    std::vector<int> numbers;
    for (const auto& [number, entry] : entries) {
      if (entry != *defaults) numbers.push_back(number);
    }
    return numbers;
  };
  std::vector<Setting> settings = declare(*defaults);
  for (size_t i = 0; i < settings.size(); ++i) {
    settings[i].numbering = {least, most, inUse,
                             [&entries, i](int number) { return declare(entries[number])[i]; }};
  }
  return settings;
}

/// Keys and values, as text.
using SettingValues = std::vector<std::pair<std::string, std::string>>;

/// Of every setting, and of each number that is in use.
SettingValues valuesOf(std::span<const Setting> settings);

/// The options of a list whose entries each have an `option`.
template <class Entries>
std::vector<Option> optionsOf(const Entries& entries) {
  std::vector<Option> options;
  options.reserve(entries.size());
  for (const auto& entry : entries) options.push_back(entry.option);
  return options;
}

/// Throws UsageError, naming similar keys, if there is no such key.
/// The result refers to `key`.
Setting findSetting(std::span<const Setting> settings, std::string_view key);

/// Throws UsageError and changes nothing if the text is not a value that the setting allows.
void assign(const Setting& setting, std::string_view text);

/// The current value, as `assign` takes it.
std::string valueText(const Setting& setting);

/// What `assign` takes, in words.
std::string allowedText(const Setting& setting);

}  // namespace vergence
