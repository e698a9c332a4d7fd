#include "app/study/drafter.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/output_file.h"
#include "engine/io/user_folders.h"
#include "engine/phantom/phantoms.h"
#include "engine/scene/case_file.h"
#include "engine/study/protocol_file.h"
#include "engine/study/report/report.h"

namespace vergence::study {
namespace {

template <class Settings>
SettingValues changesFrom(Settings usual, Settings changed) {
  const SettingValues before = valuesOf(vergence::declare(usual));
  SettingValues values = valuesOf(vergence::declare(changed));
  std::erase_if(values, [&](const auto& value) { return std::ranges::count(before, value) > 0; });
  return values;
}

/// What belongs neither to its data nor to its display.
SceneSettings lookOf(const Scene& scene) {
  const SceneSettings usual = interactiveSceneSettings();
  SceneSettings look = scene.settings;
  look.forgetScans();
  look.stereo = {};
  look.screen = {};
  look.slices = {};
  look.lumen.finding = {};
  look.lumen.positionMm = 0.0;
  look.lumen.backwards = false;
  look.showLabels = usual.showLabels;
  look.showMarks = usual.showMarks;
  look.volume.mode = scene.scans.empty() ? look.volume.mode : look.volume.effectiveMode();
  return look;
}

template <class Entry>
std::string unusedName(const std::vector<Entry>& entries, const std::string& wanted) {
  std::string name = wanted;
  for (int number = 2; std::ranges::count(entries, name, &Entry::name) > 0; ++number)
    name = fmt::format("{} {}", wanted, number);
  return name;
}

}  // namespace

bool Drafter::takes(const std::string& source) {
  if (!holdsProtocol(source)) return false;
  open(source);
  return true;
}

void Drafter::open(const std::string& name) {
  notices_.attempt([&] {
    before_ = std::exchange(protocol, name.empty() ? Protocol{"", "My study"} : readProtocol(name));
    protocol.file = "The protocol";
    protocol.lines.clear();
    path.clear();  // Saving would drop its comments, so that takes a second press.
    shown = true;
  });
}

void Drafter::undo() {
  if (before_) std::swap(protocol, *before_);
  path.clear();  // It may be another protocol's.
}

void Drafter::save(const std::filesystem::path& to) {
  notices_.attempt([&] {
    check(protocol);
    OutputFile file(to);
    file.write(protocolText(protocol, std::filesystem::absolute(to).parent_path()));
    file.sync();
    file.commit();
    path = to;
    notices_.add(Severity::Note, "Saved " + to.string());
  });
}

void Drafter::addStimulus(const Scene& scene) {
  Stimulus stimulus{
      unusedName(protocol.stimuli, std::string(trimmed(scene.mainOrigin().provenance.title)))};
  for (const Part& part : caseOf(scene).parts) {
    if (part.edited || part.source.empty()) continue;
    stimulus.sources.push_back(part.source.starts_with(kPhantomPrefix)
                                   ? part.source
                                   : std::filesystem::absolute(part.source).string());
  }
  SceneSettings own = scene.settings;
  const SceneSettings look = lookOf(scene);
  own.volume.mode = look.volume.mode;
  own.stereo = {};
  own.screen = {};
  own.slices = {};
  own.scope = {};
  own.showLabels = look.showLabels;
  own.showMarks = look.showMarks;
  stimulus.settings = changesFrom(look, own);
  std::erase_if(stimulus.settings,
                [](const auto& value) { return value.first.starts_with("flight."); });
  std::ranges::copy(changesFrom(ReadOptions(), scene.mainOrigin().options),
                    std::back_inserter(stimulus.settings));
  protocol.stimuli.push_back(std::move(stimulus));
  if (scene.labelsEdited) {
    notices_.add(Severity::Warning,
                 "Edited labels are only in a case. Save one, and make that the stimulus's file.");
  }
}

void Drafter::addCondition(const Scene& scene) {
  const SceneSettings look = lookOf(scene);
  const std::string name =
      scene.scans.empty() ? "Condition" : vergence::infoOf(look.volume.mode).option.label;
  protocol.conditions.push_back(
      {unusedName(protocol.conditions, name), changesFrom(interactiveSceneSettings(), look)});
}

void Drafter::addStep(StepKind kind) {
  Step step{kind};
  if (kind == StepKind::Instructions)
    step.text = "Answer each question as well as you can. Guess if you are not sure.";
  if (kind == StepKind::Block) step.name = unusedName(protocol.steps, "Trials");
  if (kind == StepKind::Questionnaire) {
    step.name = unusedName(protocol.steps, "Questions");
    step.form = Form::Ssq;
  }
  protocol.steps.push_back(std::move(step));
}

void Drafter::rename(bool stimulus, const std::string& from, const std::string& to) {
  for (Step& step : protocol.steps) {
    std::vector<std::string>& names = stimulus ? step.stimuli : step.conditions;
    std::ranges::replace(names, from, to);
    std::erase(names, "");
    if (!stimulus && step.reference == from) step.reference = to;
  }
}

std::shared_ptr<StudyRequest> Drafter::preview(const Scene& scene, const ViewerSettings& viewer,
                                               std::optional<size_t> step) {
  auto request =
      std::make_shared<StudyRequest>(StudyRequest{.protocol = protocol, .viewer = viewer});
  if (step) request->protocol.steps = {protocol.steps.at(*step)};
  SceneSettings display;
  display.stereo = scene.settings.stereo;
  display.stereo.eyeSeparationMm = {true, StereoSettings().eyeSeparationMm.chosen};
  display.screen = scene.settings.screen;
  display.screen.fovDegrees = ScreenSettings().fovDegrees;
  request->settings = changesFrom(SceneSettings(), display);
  notices_.clear();
  return notices_.attempt([&] { check(request->protocol); }) ? request : nullptr;
}

std::shared_ptr<StudyRequest> Drafter::run(const Scene& scene, const ViewerSettings& viewer) {
  std::shared_ptr<StudyRequest> request = preview(scene, viewer);
  if (!request) return nullptr;
  request->participant.id = participant;
  request->folder = std::filesystem::absolute(withHome(folder.empty() ? "." : folder));
  request->console = console;
  return request;
}

void Drafter::nextParticipant() {
  const size_t digits = participant.size() - (participant.find_last_not_of("0123456789") + 1);
  const std::string stem = participant.substr(0, participant.size() - digits);
  participant = fmt::format("{}{:0{}.0f}", stem,
                            parseNumber(participant.substr(stem.size())).value_or(1.0) + 1.0,
                            std::max<size_t>(digits, 1));
}

void Drafter::writeReport() {
  if (report_) return;
  report_.emplace([from = withHome(folder)](Progress&) {
    return study::writeReport(readResults(from), from / "report.html").front().string();
  });
}

bool Drafter::poll() {
  if (report_ && report_->finished()) {
    notices_.attempt(
        [&job = *report_, this] { notices_.add(Severity::Note, "Wrote " + job.take()); });
    report_.reset();
  }
  return report_.has_value();
}

}  // namespace vergence::study
