#include "engine/scene/case_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "engine/core/embedded.h"
#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/data/fingerprint.h"
#include "engine/io/mapped_file.h"
#include "engine/io/nrrd.h"
#include "engine/io/output_file.h"
#include "engine/io/text/decode.h"
#include "engine/phantom/phantoms.h"
#include "engine/scene/settings_json.h"

namespace vergence {
namespace {

namespace fs = std::filesystem;
using CaseJson = nlohmann::ordered_json;

constexpr int kCaseVersion = 1;
constexpr std::string_view kCaseFormat = "vergence-case";
constexpr std::array<std::pair<Part::Role, const char*>, 3> kPartLists{
    {{Part::Role::Scan, "scans"}, {Part::Role::Labels, "labels"}, {Part::Role::Model, "models"}}};

[[noreturn]] void throwDamagedCase(std::string_view name, std::string_view cause) {
  throw Error(name, fmt::format("this case is damaged ({})", cause),
              "Mend it, or open an autosave from the Case page");
}

CaseJson listOfThree(const glm::dvec3& point) {
  return {point.x, point.y, point.z};
}

glm::dvec3 threeFrom(const CaseJson& list) {
  return glm::clamp(
      glm::dvec3(list.at(0).get<double>(), list.at(1).get<double>(), list.at(2).get<double>()),
      -1e9, 1e9);
}

fs::path folderOf(const fs::path& file) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(file), ignored).parent_path();
}

std::string locate(const std::string& stored, const fs::path& folder, const fs::path& lookIn) {
  if (stored.starts_with(kPhantomPrefix)) return stored;
  const fs::path path = (folder / stored).lexically_normal();
  for (const fs::path& candidate :
       {path, lookIn.empty() ? path : lookIn / path.filename(), folder / path.filename()}) {
    if (std::error_code ignored; fs::exists(candidate, ignored)) return candidate.string();
  }
  return path.string();
}

/// Nothing, if it has an ellipse with no area or none at all.
std::optional<Trace> traceFrom(const CaseJson& entry) {
  Trace trace;
  for (const CaseJson& one : entry.at("sections")) {
    const Ellipse ellipse{threeFrom(one.at("centre")), threeFrom(one.at("major")),
                          threeFrom(one.at("minor"))};
    if (glm::length(glm::cross(ellipse.major, ellipse.minor)) < 1e-30) return std::nullopt;
    trace.sections.push_back(ellipse);
  }
  if (trace.sections.empty()) return std::nullopt;
  trace.seed = static_cast<size_t>(
      std::clamp(entry.value("seed", 0.0), 0.0, static_cast<double>(trace.sections.size() - 1)));
  return trace;
}

CaseJson storedTrace(const Trace& trace) {
  CaseJson entry{{"seed", trace.seed}};
  for (const auto& [centre, major, minor] : trace.sections) {
    entry["sections"].push_back({{"centre", listOfThree(centre)},
                                 {"major", listOfThree(major)},
                                 {"minor", listOfThree(minor)}});
  }
  return entry;
}

Part partFrom(const CaseJson& entry, Part::Role role, std::string_view name) {
  if (entry.is_string()) return {.source = entry, .role = role};
  Part part{.source = entry.at("path"), .role = role};
  if (entry.contains("path_bytes")) {
    const std::vector<char> bytes = entry.at("path_bytes");
    part.source.assign(bytes.begin(), bytes.end());
  }
  const std::vector<Setting> options = declare(part.options);
  for (const auto& [key, value] : settingValuesFrom(entry.value("open", CaseJson::object())))
    assign(findSetting(options, key), value);
  part.number = static_cast<int>(std::clamp(entry.value("number", 0.0), -1.0, 1e6));
  part.signature = entry.value("signature", "");
  for (const CaseJson& pair : entry.value("renumbered", CaseJson::array())) {
    const glm::ivec2 numbers =
        glm::clamp(glm::dvec2(pair.at(0).get<double>(), pair.at(1).get<double>()), 1.0,
                   double{kMostObjectNumber});
    part.renumbered[numbers.x] = numbers.y;
  }
  if (entry.contains("label_pivot")) part.labelPivot = threeFrom(entry.at("label_pivot"));
  for (const CaseJson& edit : entry.value("node_edits", CaseJson::array())) {
    const double node = std::clamp(edit.at("node").get<double>(), 1.0, 4e9);
    part.edits[static_cast<uint32_t>(node) - 1] = {
        threeFrom(edit.at("position")), std::clamp(edit.at("radius").get<double>(), 0.0, 1e9)};
  }
  for (const CaseJson& stored : entry.value("traces", CaseJson::array())) {
    std::optional<Trace> trace = traceFrom(stored);
    if (!trace)
      throwDamagedCase(name, "one of its traces is empty, or has an ellipse with no area");
    part.traces.push_back(std::move(*trace));
  }
  part.edited = entry.value("edited", false);
  part.hasLumen = entry.value("lumen", false);
  part.visible = entry.value("visible", true);
  if (entry.contains("colour")) part.colour = glm::clamp(threeFrom(entry.at("colour")), 0.0, 1.0);
  return part;
}

CaseJson storedPart(Part part, const fs::path& folder) {
  std::string path = part.source;
  if (!path.starts_with(kPhantomPrefix)) {
    fs::path file = fs::absolute(path);
    if (!file.has_filename()) file = file.parent_path();
    // A link to a scan stays a link; it is the folders that must be real for ".." to hold.
    path = (folderOf(file.parent_path() / "any") / file.filename())
               .lexically_normal()
               .lexically_proximate(folder)
               .generic_string();
    if (path.starts_with(kPhantomPrefix)) path = "./" + path;
  }
  CaseJson entry{{"path", path}};
  // JSON holds only Unicode, and a file's name need not be.
  if (entry.dump(-1, ' ', false, CaseJson::error_handler_t::replace) !=
      entry.dump(-1, ' ', false, CaseJson::error_handler_t::ignore)) {
    entry["path_bytes"] = std::vector<unsigned char>(path.begin(), path.end());
  }
  if (part.role == Part::Role::Scan) entry["number"] = part.number;
  if (!part.signature.empty()) entry["signature"] = part.signature;
  if (!part.renumbered.empty()) entry["renumbered"] = part.renumbered;
  if (part.labelPivot) entry["label_pivot"] = listOfThree(*part.labelPivot);
  for (const auto& [row, ball] : part.edits) {
    entry["node_edits"].push_back(
        {{"node", row + 1}, {"position", listOfThree(glm::vec3(ball))}, {"radius", ball.w}});
  }
  for (const Trace& trace : part.traces) entry["traces"].push_back(storedTrace(trace));
  if (part.edited) entry["edited"] = true;
  if (part.hasLumen) entry["lumen"] = true;
  if (part.colour) entry.update({{"colour", listOfThree(*part.colour)}, {"visible", part.visible}});
  ReadOptions usual;
  const SettingValues defaults = valuesOf(declare(usual));
  SettingValues changed = valuesOf(declare(part.options));
  std::erase_if(changed, [&](const auto& pair) { return std::ranges::count(defaults, pair) > 0; });
  if (!changed.empty()) entry["open"] = objectOfValues(changed);
  return entry;
}

void readViewInto(Case& result, const CaseJson& stored) {
  if (const CaseJson camera = stored.value("camera", CaseJson()); !camera.is_null()) {
    const Camera& read =
        result.camera.emplace(threeFrom(camera.at("eye")), threeFrom(camera.at("target")),
                              threeFrom(camera.value("up", listOfThree({0, 0, 1}))));
    if (glm::length(glm::cross(read.targetRas - read.eyeRas, read.upRas)) < 1e-12)
      throwDamagedCase(result.name, "its camera has no direction, or looks along its own up");
  }
  for (const CaseJson& key : stored.value("scope_path", CaseJson::array())) {
    const double seconds = key.at("seconds");
    if (seconds < (result.scopePath.empty() ? 0.0 : result.scopePath.back().seconds) ||
        seconds > 1e6)
      throwDamagedCase(result.name, "the seconds of its scope_path do not ascend from 0");
    result.scopePath.push_back({seconds,
                                {threeFrom(key.at("keyhole")),
                                 shaftAlong(threeFrom(key.at("direction")), key.value("roll", 0.0)),
                                 key.value("depth", 0.0)}});
  }
}

Case readCase(const std::string& name, const fs::path& lookIn) {
  const std::string text = name == kHeadDemo ? std::string(embeddedFile("assets/head.case.json"))
                                             : decodeText(MappedFile(name).bytes());
  Case result{name, {}};
  try {
    const CaseJson stored = CaseJson::parse(
        text,
        [&](int depth, auto, CaseJson&) {
          if (depth > 16) throwDamagedCase(name, "it is nested too deeply");
          return true;
        },
        true, true);
    if (!stored.is_object() || stored.value("format", CaseJson()) != kCaseFormat)
      throw Error(name, "this JSON file is not a case", "Give one that Vergence has saved");
    if (stored.at("version").get<double>() > kCaseVersion)
      throw Error(name, "this case is of a later format", "Open it with the version that saved it");
    std::set<int> numbers;
    for (const auto& [role, list] : kPartLists) {
      for (const CaseJson& entry : stored.value(list, CaseJson::array())) {
        Part& part = result.parts.emplace_back(partFrom(entry, role, name));
        part.source = locate(part.source, folderOf(name), lookIn);
        if (part.number < 0 || part.number > kMostScans ||
            (part.number > 0 && !numbers.insert(part.number).second)) {
          throwDamagedCase(
              name, fmt::format("its scans need numbers of their own, up to {}", kMostScans));
        }
      }
    }
    for (Part& part : result.parts) {
      for (int number = 1;
           part.role == Part::Role::Scan && part.number == 0 && number <= kMostScans; ++number) {
        if (numbers.insert(number).second) part.number = number;
      }
    }
    result.settings = settingValuesFrom(stored.value("settings", CaseJson::object()));
    readViewInto(result, stored);
  } catch (const CaseJson::exception& error) {
    const std::string_view what = error.what();
    throwDamagedCase(name, what.substr(what.find(' ') + 1, 200));
  } catch (const UsageError& error) {
    throw Error::reworded(name + ": " + error.what());
  }
  if (result.parts.empty()) throwDamagedCase(name, "it names no file");
  return result;
}

}  // namespace

bool isCaseName(std::string_view source) {
  return source == kHeadDemo || lowered(source).ends_with(".json");
}

bool holdsCase(const std::string& path) {
  std::error_code ignored;
  return isCaseName(path) && fs::is_regular_file(path, ignored) &&
         decodeText(MappedFile(path).bytes()).find(fmt::format("\"{}\"", kCaseFormat)) !=
             std::string::npos;
}

Case caseOf(std::span<const std::string> sources, const ReadOptions& options,
            const fs::path& lookIn) {
  Case result;
  for (const std::string& source : sources) {
    if (!isCaseName(source)) continue;
    if (!result.name.empty())
      throw UsageError(source, "only one case can be open at a time", "Give one, with any scans");
    result = readCase(source, lookIn);
  }
  for (const std::string& source : sources) {
    if (!isCaseName(source)) result.parts.push_back({source, options});
  }
  return result;
}

void applySettings(Case& from, SceneSettings& settings) {
  SceneSettings changed = settings;
  const std::vector<Setting> declared = declare(changed);
  for (const auto& [key, value] : from.settings) {
    std::optional<Setting> setting;
    try {
      setting = findSetting(declared, key);
      assign(*setting, value);
    } catch (const UsageError& error) {
      // One that a later version has added must not keep the rest from opening.
      if (setting) throw Error::reworded(from.name + ": " + error.what());
      from.warnings.push_back(from.name + ": " + error.what());
    }
  }
  settings = changed;
}

Case caseOf(const Scene& scene) {
  SceneSettings settings = scene.settings;
  Case result{"", {}, valuesOf(declare(settings)), cameraOf(scene.roomFromRas), scene.scopePath};
  const auto add = [&](const Part& part) -> Part& {
    Part& added = result.parts.emplace_back(part);
    added.hasLumen = scene.lumen && part.source == scene.lumenSource;
    return added;
  };
  const Scan* carrier = scene.labels ? scene.carrierOf(scene.labels->grid()) : nullptr;
  for (const Scan& scan : scene.scans) {
    add(scan.origin).labelPivot =
        &scan == carrier ? std::optional(scan.gpu.grid().boundsRas().centre()) : std::nullopt;
  }
  for (const Origin& origin : scene.labelOrigins) {
    if (!scene.labelsEdited) add(origin);
  }
  for (const Model& model : scene.models) {
    Part& part = add(model.origin);
    part.colour = model.colour;
    part.visible = model.visible;
  }
  result.parts.insert(result.parts.end(), scene.missing.begin(), scene.missing.end());
  return result;
}

CaseSnapshot snapshotOf(const Scene& scene) {
  return {caseOf(scene), scene.labels && scene.labelsEdited ? std::optional(scene.labels->labels())
                                                            : std::nullopt};
}

fs::path writeCase(const fs::path& path, CaseSnapshot snapshot) {
  Case& content = snapshot.content;
  OutputFile file(path);
  fs::path labelsPath;
  if (snapshot.editedLabels) {
    const Volume labels = volumeOf(*snapshot.editedLabels);
    labelsPath = folderOf(path) / fmt::format("{}.labels-{}.nrrd", path.stem().string(),
                                              fingerprint(labels).substr(0, 12));
    writeNrrd(labelsPath, labels, Durability::Synced);
    content.parts.push_back({.source = labelsPath, .role = Part::Role::Labels, .edited = true});
  }
  CaseJson stored{{"format", kCaseFormat}, {"version", kCaseVersion}};
  for (const auto& [role, list] : kPartLists) {
    stored[list] = CaseJson::array();
    for (const Part& part : content.parts) {
      if (part.role == role) stored[list].push_back(storedPart(part, folderOf(path)));
    }
  }
  if (const std::optional<Camera>& camera = content.camera) {
    stored["camera"] = {{"eye", listOfThree(camera->eyeRas)},
                        {"target", listOfThree(camera->targetRas)},
                        {"up", listOfThree(camera->upRas)}};
  }
  stored["settings"] = objectOfValues(content.settings);
  CaseJson& keys = stored["scope_path"] = CaseJson::array();
  for (const auto& [seconds, pose] : content.scopePath) {
    keys.push_back({{"seconds", seconds},
                    {"keyhole", listOfThree(pose.keyholeRas)},
                    {"direction", listOfThree(pose.direction())},
                    {"depth", pose.depthMm},
                    {"roll", rollDegreesOf(pose.shaft)}});
  }
  file.write(stored.dump(2, ' ', false, CaseJson::error_handler_t::replace) + "\n");
  file.sync();
  file.commit();
  return labelsPath;
}

}  // namespace vergence
