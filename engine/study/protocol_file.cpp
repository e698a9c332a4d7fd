#include "engine/study/protocol_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "engine/core/embedded.h"
#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/mapped_file.h"
#include "engine/io/text/decode.h"
#include "engine/phantom/phantoms.h"
#include "engine/scene/settings_json.h"
#include "engine/study/located_json.h"

namespace vergence::study {
namespace {

constexpr int kProtocolVersion = 1;
constexpr std::string_view kProtocolFormat = "vergence-protocol";
constexpr std::string_view kShippedFolder = "assets/protocols/";

/// One object of the file. Whatever is not taken from it is a mistake.
class Entry {
 public:
  Entry(const Protocol& protocol, const Json& object, std::string place)
      : protocol_(protocol), object_(object), place_(std::move(place)) {
    if (!object.is_object()) protocol.fail(place_, "it is not an object", "Write it as {...}");
  }

  std::string placeOf(std::string_view key) const {
    return fmt::format("{}{}{}", place_, place_.empty() ? "" : ".", key);
  }

  /// Null if it is not there.
  const Json* take(const std::string& key) {
    known_.push_back(key);
    return object_.contains(key) ? &object_.at(key) : nullptr;
  }

  /// In their order, as each may decide whether later ones apply.
  void takeFields(const std::vector<Setting>& fields) {
    for (const Setting& field : fields) {
      const Json* value = field.applies() ? take(std::string(field.key)) : nullptr;
      if (value == nullptr) continue;
      try {
        assign(field, textOf(*value, placeOf(field.key)));
      } catch (const UsageError& error) {
        protocol_.fail(placeOf(field.key), error.cause(), error.remedy());
      }
    }
  }

  void takeSettings(SettingValues& values) {
    if (const Json* given = take("settings"))
      values = settingValuesFrom(Entry(protocol_, *given, placeOf("settings")).object_);
  }

  /// A single one needs no brackets.
  void takeNames(const std::string& key, std::vector<std::string>& names) {
    const Json* given = take(key);
    if (given == nullptr) return;
    for (const Json& name : *given) {
      if (given->is_object() || name.is_structured() || name.is_null())
        protocol_.fail(placeOf(key), "it is not a list of names", R"(Write it as ["a", "b"])");
      names.push_back(settingTextFrom(name));
    }
  }

  template <class Read>
  void takeEach(const std::string& key, Read read) {
    const Json* list = take(key);
    if (list == nullptr) return;
    if (!list->is_array()) protocol_.fail(placeOf(key), "it is not a list", "Write it as [...]");
    for (size_t i = 0; i < list->size(); ++i) {
      Entry entry(protocol_, list->at(i), fmt::format("{}[{}]", placeOf(key), i));
      read(entry);
      entry.finish();
    }
  }

  template <class Value>
  void takeObject(const Json& given, const std::string& key, Value& value) const {
    Entry entry(protocol_, given, placeOf(key));
    entry.takeFields(declare(value));
    entry.finish();
  }

  void finish() const {
    for (const auto& member : object_.items()) {
      if (std::ranges::count(known_, member.key()) > 0) continue;
      protocol_.fail(placeOf(member.key()), "this key has no meaning here",
                     fmt::format("Those that have are {}", fmt::join(known_, ", ")));
    }
  }

 private:
  /// Long text may be given as a list of paragraphs.
  std::string textOf(const Json& value, const std::string& place) const {
    if (value.is_null() || value.is_object())
      protocol_.fail(place, "it has no plain value", "Give it one, or leave it out");
    if (!place.ends_with(".text") || !std::ranges::all_of(value, &Json::is_string))
      return settingTextFrom(value);
    std::string text;
    for (const Json& paragraph : value) text += paragraph.get<std::string>() + "\n\n";
    return text;
  }

  const Protocol& protocol_;
  const Json& object_;
  std::string place_;
  std::vector<std::string> known_;
};

void readStimulus(Entry& entry, const std::filesystem::path& folder, Stimulus& stimulus) {
  entry.takeNames("source", stimulus.sources);
  for (std::string& source : stimulus.sources) {
    if (!source.starts_with(kPhantomPrefix)) source = (folder / source).lexically_normal();
  }
  entry.takeEach("features", [&](Entry& feature) {
    Ball& ball = stimulus.features.emplace_back(glm::dvec3(NAN), 3.0);
    feature.takeFields({{"at", "", NumberField(ball.centre, {-1e9, 1e9, "mm"}), ""},
                        {"radius", "", NumberField(ball.radius, {0, 1e6, "mm"}), ""}});
  });
  entry.takeFields(declare(stimulus));
  entry.takeSettings(stimulus.settings);
}

void readStep(const Protocol& protocol, Entry& entry, Step& step) {
  if (!protocol.lines.contains(entry.placeOf("kind"))) {
    protocol.fail(entry.placeOf("kind"), "it is missing",
                  "Give instructions, block, break or questionnaire");
  }
  const bool climbs = protocol.lines.contains(entry.placeOf("staircase"));
  if (climbs) step.staircase.emplace();
  entry.takeFields(declare(step));
  if (step.kind == StepKind::Questionnaire) {
    entry.takeEach("questions", [&](Entry& one) {
      Question& question = step.questions.emplace_back();
      one.takeFields(declare(question));
      one.takeNames("choices", question.choices);
    });
  }
  if (step.kind != StepKind::Block) return;
  if (!protocol.lines.contains(entry.placeOf("task")))
    protocol.fail(entry.placeOf("task"), "it is missing", "Say what the block asks");
  if (!isScreening(step.task)) entry.takeNames("stimuli", step.stimuli);
  entry.takeNames("conditions", step.conditions);
  if (const Json* rule = entry.take("staircase"); rule != nullptr && step.staircase)
    entry.takeObject(*rule, "staircase", *step.staircase);
}

void readWhole(const Json& stored, const std::filesystem::path& folder, Protocol& protocol) {
  if (!stored.is_object() || stored.value("format", Json()) != kProtocolFormat) {
    throw Error(protocol.file, "this JSON file is not a protocol",
                fmt::format(R"(Start it with "format": "{}", "version": 1)", kProtocolFormat));
  }
  Entry top(protocol, stored, "");
  top.take("format");
  if (const Json* version = top.take("version"); version == nullptr || *version != kProtocolVersion)
    protocol.fail("version", "this program reads version 1", "Give 1, or use a later Vergence");
  top.takeFields(declare(protocol));
  top.takeSettings(protocol.settings);
  top.takeEach("stimuli", [&](Entry& entry) {
    Stimulus& stimulus = protocol.stimuli.emplace_back();
    readStimulus(entry, folder, stimulus);
    if (std::ranges::any_of(stimulus.features,
                            [](const Ball& b) { return std::isnan(b.centre.x); }))
      protocol.fail(entry.placeOf("features"), "one has no place", R"(Give each "at": [X, Y, Z])");
  });
  top.takeEach("conditions", [&](Entry& entry) {
    Condition& condition = protocol.conditions.emplace_back();
    entry.takeFields(declare(condition));
    entry.takeSettings(condition.settings);
    if (const Json* model = entry.take("model")) entry.takeObject(*model, "model", condition.model);
  });
  top.takeEach("steps",
               [&](Entry& entry) { readStep(protocol, entry, protocol.steps.emplace_back()); });
  top.finish();
}

template <class Value>
Json fieldsOf(Value& value) {
  Json object = Json::object();
  for (const Setting& field : declare(value)) {
    const std::string text = valueText(field);
    if (!field.applies() || text.empty()) continue;
    Json& stored = object[std::string(field.key)] = text;
    const auto* number = std::get_if<NumberField>(&field.field);
    if (field.key == "levels" || (number != nullptr && text != "auto")) {
      stored =
          Json::parse(number != nullptr && number->values.size() == 1 ? text : "[" + text + "]");
    }
    if (const auto* flag = std::get_if<bool*>(&field.field)) stored = **flag;
  }
  return object;
}

Json storedStimulus(Stimulus& stimulus, const std::filesystem::path& folder) {
  Json stored = fieldsOf(stimulus);
  for (const std::filesystem::path source : stimulus.sources) {
    const std::string within = source.lexically_relative(folder);
    stored["source"].push_back(within.empty() || within.starts_with("../..") ? source.string()
                                                                             : within);
  }
  for (const Ball& ball : stimulus.features) {
    stored["features"].push_back(
        {{"at", {ball.centre.x, ball.centre.y, ball.centre.z}}, {"radius", ball.radius}});
  }
  stored["settings"] = objectOfValues(stimulus.settings);
  return stored;
}

Json storedStep(Step& step) {
  Json stored = fieldsOf(step);
  if (step.kind == StepKind::Block) {
    if (!isScreening(step.task)) stored["stimuli"] = step.stimuli;
    stored["conditions"] = step.conditions;
    if (step.staircase) stored["staircase"] = fieldsOf(*step.staircase);
  }
  if (step.kind != StepKind::Questionnaire) return stored;
  for (Question& question : step.questions) {
    stored["questions"].push_back(fieldsOf(question));
    if (!question.choices.empty()) stored["questions"].back()["choices"] = question.choices;
  }
  return stored;
}

}  // namespace

std::vector<std::string> shippedProtocols() {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : engineFiles()) {
    if (file.name.starts_with(kShippedFolder))
      names.push_back(std::filesystem::path(file.name).stem());
  }
  return names;
}

Protocol readProtocol(const std::string& name) {
  const std::vector<std::string> shipped = shippedProtocols();
  const bool ours = std::ranges::count(shipped, name) > 0;
  if (std::error_code ignored; !ours && !std::filesystem::is_regular_file(name, ignored)) {
    throw Error(name, "there is no such protocol",
                fmt::format("Give a .json file, or one of {}", fmt::join(shipped, ", ")));
  }
  const std::string bytes =
      ours ? std::string(embeddedFile(fmt::format("{}{}.json", kShippedFolder, name)))
           : std::string(MappedFile(name).bytes());
  const std::string text = decodeText(bytes);
  Protocol protocol{name};
  // Only an old code page takes more bytes as UTF-8, without any that are zero.
  const auto beyondAscii = [](unsigned char byte) { return byte >= 0x80; };
  if (bytes.find('\0') == std::string::npos &&
      std::ranges::count_if(text, beyondAscii) > std::ranges::count_if(bytes, beyondAscii)) {
    protocol.warnings.push_back(
        name + " is not UTF-8, so it was read as Windows-1252. Check its letters.");
  }
  readWhole(parseLocated(text, name, protocol.lines), std::filesystem::absolute(name).parent_path(),
            protocol);
  check(protocol);
  return protocol;
}

bool holdsProtocol(const std::filesystem::path& path) {
  std::error_code ignored;
  return lowered(path.extension().string()) == ".json" &&
         std::filesystem::is_regular_file(path, ignored) &&
         decodeText(MappedFile(path).bytes()).find(kProtocolFormat) != std::string::npos;
}

std::string protocolText(Protocol protocol, const std::filesystem::path& folder) {
  Json stored{{"format", kProtocolFormat}, {"version", kProtocolVersion}};
  stored.update(fieldsOf(protocol));
  stored["settings"] = objectOfValues(protocol.settings);
  for (Stimulus& stimulus : protocol.stimuli)
    stored["stimuli"].push_back(storedStimulus(stimulus, folder));
  for (Condition& condition : protocol.conditions) {
    Json& one = stored["conditions"].emplace_back(fieldsOf(condition));
    one["settings"] = objectOfValues(condition.settings);
    one["model"] = fieldsOf(condition.model);
  }
  for (Step& step : protocol.steps) stored["steps"].push_back(storedStep(step));
  return storedText(stored);
}

bool sameDesign(Protocol a, Protocol b) {
  for (Protocol* protocol : {&a, &b}) {
    for (Stimulus& stimulus : protocol->stimuli) {
      for (std::string& source : stimulus.sources)
        source = std::filesystem::path(source).filename();
    }
  }
  return protocolText(std::move(a)) == protocolText(std::move(b));
}

}  // namespace vergence::study
