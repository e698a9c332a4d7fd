#include "engine/study/trial/run_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/io/mapped_file.h"
#include "engine/io/text/decode.h"
#include "engine/scene/settings_json.h"
#include "engine/study/located_json.h"

namespace vergence::study {

void checkSameData(const Protocol& protocol, Stimuli& stimuli, std::span<const Record> records) {
  for (const auto& [stimulus, condition] : stimuli.pairings()) {
    if (stimulus == nullptr) continue;
    for (const Record& record : records) {
      if (record.stimulus != stimulus->name || record.dataHash == stimuli.of(stimulus).subject.hash)
        continue;
      protocol.fail("stimuli[" + std::to_string(stimulus - protocol.stimuli.data()) + "].source",
                    "its data has changed since " + record.participant + " saw it",
                    "Put back the file as it was");
    }
  }
}

std::string runText(Stimuli& stimuli, const Participant& participant, const Display& display) {
  Json stored{{"version", VERGENCE_VERSION},
              {"participant", participant.id},
              {"seed", participant.seed},
              {"simulated", participant.simulated},
              {"renderer", display.renderer},
              {"display",
               {{"name", display.name},
                {"eye_pixels", {display.eyePixels.x, display.eyePixels.y}},
                {"frames_per_second", display.framesPerS},
                {"monitor_width_pixels", display.monitor.widthPixels},
                {"monitor_reported_width_mm", display.monitor.widthMm}}},
              {"shown", Json::array()}};
  for (const auto& [stimulus, condition] : stimuli.pairings()) {
    SceneSettings settings = stimuli.settingsOf(stimulus, condition);
    stored["shown"].push_back(
        {{"stimulus", stimulus != nullptr ? stimulus->name : ""},
         {"sources", stimulus != nullptr ? stimulus->sources : std::vector<std::string>()},
         {"data_hash", stimuli.of(stimulus).subject.hash},
         {"condition", condition->name},
         {"settings", objectOfValues(valuesOf(vergence::declare(settings)))}});
  }
  return storedText(stored);
}

std::vector<std::string> runTextsIn(const std::filesystem::path& participantFolder) {
  std::vector<std::string> texts;
  std::error_code ignored;
  for (int run = 1; std::filesystem::exists(runPath(participantFolder, run), ignored); ++run)
    texts.push_back(decodeText(MappedFile(runPath(participantFolder, run)).bytes()));
  return texts;
}

std::string changesBetween(std::span<const std::string> runTexts) {
  std::map<std::pair<std::string, std::string>, std::set<std::string>> valuesByUse;
  for (const std::string& text : runTexts) {
    try {
      const Json stored = Json::parse(text);
      for (const Json& shown : stored.at("shown")) {
        const std::string use = shown.at("stimulus").dump() + shown.at("condition").dump();
        for (const auto& [key, value] : settingValuesFrom(shown.at("settings")))
          valuesByUse[{key, use}].insert(value);
      }
    } catch (const Json::exception&) {
      return "a run's file is damaged, so any may have";
    }
  }
  std::set<std::string> changes;
  for (const auto& [use, values] : valuesByUse) {
    if (values.size() > 1 && use.first != "screen.ipd")
      changes.insert(fmt::format("{} ({})", use.first, fmt::join(values, "; ")));
  }
  return fmt::to_string(fmt::join(changes, ", "));
}

SceneSettings loggedSettings(const std::filesystem::path& participantFolder, const Record& record,
                             const std::string& condition) {
  const std::string path = runPath(participantFolder, nearestStored<int>(record.run));
  try {
    const Json stored = Json::parse(decodeText(MappedFile(path).bytes()));
    for (const Json& shown : stored.at("shown")) {
      if (shown.at("stimulus") != record.stimulus || shown.at("condition") != condition) continue;
      Case logged{path, {}, settingValuesFrom(shown.at("settings"))};
      SceneSettings settings;
      applySettings(logged, settings);
      return settings;
    }
  } catch (const Json::exception&) {
    throw Error(path, "it is damaged", "Put back a copy of it");
  }
  throw Error(path, "it lacks this trial's settings", "Put back a copy of it");
}

}  // namespace vergence::study
