#include "engine/study/trial/stimuli.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/phantom/phantoms.h"
#include "engine/study/trial/data_hash.h"

namespace vergence::study {
namespace {

std::vector<Ball> featuresOf(const Stimulus& stimulus) {
  for (const Phantom& phantom : phantoms()) {
    if (stimulus.features.empty() &&
        stimulus.sources.front() == std::string(kPhantomPrefix).append(phantom.name))
      return {phantom.features.begin(), phantom.features.end()};
  }
  return stimulus.features;
}

bool shows(const Protocol& protocol, const Step& step, const Stimulus* stimulus) {
  return std::ranges::count(protocol.stimuliOf(step), stimulus) > 0;
}

bool needsVessels(const Step& step, const Subject& subject) {
  return step.task == Task::Nearer || step.task == Task::Connected || step.task == Task::Reach ||
         (step.task == Task::Side && subject.features.empty());
}

/// Lays out both answers at every level. Returns whether over two in three were balanced.
bool tryBlock(const Protocol& protocol, const Step& block, const Stimulus& stimulus,
              const Subject& subject, Progress& progress) {
  const TaskInfo& task = infoOf(block.task);
  if (subject.vessels.nodes.empty()) {
    throw Error(stimulus.name, "this stimulus has no vessels to put points on",
                "Check its window and its \"threshold\", or use a scan or a tree");
  }
  std::vector<double> levels = block.levels;
  if (levels.empty() || block.staircase) levels = {task.usualLevel};
  Item item{.kind = Item::Kind::Trial,
            .step = &block,
            .stimulus = &stimulus,
            .condition = protocol.conditionsOf(block).front()};
  int balance = 0;
  for (const double level : levels) {
    for (const unsigned variant : {0U, 15U, 6U, 9U}) {
      progress.check();
      item.level = level;
      item.variant = item.seed = variant;
      balance += tryLayOut(item, subject, kUsualHalfSizeM, 0).balanced != 0.0 ? 1 : -2;
    }
  }
  // A staircase may climb this far.
  item.level = task.mostLevel;
  if (block.staircase) tryLayOut(item, subject, kUsualHalfSizeM, 0);
  return balance > 0;
}

bool coloursDepth(const Scene& scene, const SceneSettings& settings) {
  const Mode mode = settings.volume.mode == Mode::Automatic ? scene.settings.volume.automaticMode
                                                            : settings.volume.mode;
  return (!scene.scans.empty() && (mode == Mode::DemipSphere || mode == Mode::Chromadepth ||
                                   mode == Mode::DemipChromadepth)) ||
         (scene.showsTrees() && settings.tree.cue == DepthCue::Chromadepth);
}

}  // namespace

void assignAll(const SettingValues& values, SceneSettings& scene, ReadOptions& reading) {
  std::vector<Setting> declared = vergence::declare(scene);
  std::ranges::copy(vergence::declare(reading), std::back_inserter(declared));
  for (const auto& [key, value] : values) assign(findSetting(declared, key), value);
}

Stimuli::Stimuli(const Protocol& protocol, SettingValues given)
    : protocol_(protocol), given_(std::move(given)), staged_(1), warnings_(protocol.warnings) {
  for (const Stimulus& stimulus : protocol.stimuli) {
    Staged staged{&stimulus};
    bool used = false;
    for (const Step& step : protocol.steps) {
      if (!shows(protocol, step, &stimulus)) continue;
      used = true;
      staged.flown = staged.flown || step.task == Task::Polyps;
    }
    if (used) staged_.push_back(std::move(staged));
  }
  next_ = std::next(staged_.begin());
  settingsOf(nullptr, nullptr);
}

bool Stimuli::open(bool wait) {
  while (next_ != staged_.end()) {
    Staged& staged = *next_;
    try {
      if (!reading_ && !trying_) startReading(staged);
      if (reading_ && (wait || reading_->finished())) upload(staged);
    } catch (const Error& error) {
      const std::string_view whole = error.what();
      protocol_.fail(fmt::format("stimuli[{}].source", staged.stimulus - protocol_.stimuli.data()),
                     error.remedy().empty()
                         ? whole.substr(0, whole.size() - 1)
                         : whole.substr(0, whole.size() - error.remedy().size() - 3),
                     error.remedy().empty() ? "Mend it first" : error.remedy());
    }
    if (!trying_ || (!wait && !trying_->finished())) return false;
    auto [subject, warnings] = trying_->take();
    trying_.reset();
    staged.subject = std::move(subject);
    warnings_.insert(warnings_.end(), warnings.begin(), warnings.end());
    checkBlocks(staged);
    ++next_;
  }
  return true;
}

double Stimuli::fractionOpen() const {
  const auto open = std::distance(staged_.begin(), decltype(staged_)::const_iterator(next_));
  return static_cast<double>(open) / static_cast<double>(staged_.size());
}

void Stimuli::startReading(Staged& staged) {
  SceneSettings unused;
  ReadOptions reading;
  assignAll(staged.stimulus->settings, unused, reading);
  staged.content = caseOf(staged.stimulus->sources, reading);
  const SceneSettings& settings = staged.scene.settings = settingsOf(staged.stimulus, nullptr);
  reading_.emplace([request = LoadRequest{staged.content, volumeBudget(settings),
                                          lumenRequest(settings)}](Progress& progress) {
    Loaded loaded = load(request, progress);
    std::string hash = hashOfAll(loaded);
    return std::pair(std::move(loaded), std::move(hash));
  });
}

void Stimuli::upload(Staged& staged) {
  if (!reading_) return;
  auto [loaded, hash] = reading_->take();
  reading_.reset();
  warnings_.insert(warnings_.end(), loaded.warnings.begin(), loaded.warnings.end());
  Scene& scene = staged.scene;
  scene.add(toGpu(std::move(loaded)));
  for (Scan& scan : scene.scans) scan.gpu.uploadAll();
  if (scene.lumen) scene.lumen->field().uploadAll();
  scene.roomFromRas = placeToFit(scene, usualSide(scene), kUsualHalfSizeM);
  const Stimulus& stimulus = *staged.stimulus;
  trying_.emplace([&protocol = protocol_, &stimulus,
                   search = vesselSearch(scene, stimulus.threshold),
                   known = Subject{hash, scene.boxRas(), usualSide(scene), staged.content.camera,
                                   featuresOf(stimulus)}](Progress& progress) {
    std::pair<Subject, std::vector<std::string>> result{known, {}};
    Subject& subject = result.first;
    for (const Step& step : protocol.steps) {
      if (!shows(protocol, step, &stimulus) || !needsVessels(step, subject)) continue;
      if (subject.vessels.nodes.empty()) subject.vessels = search(progress);
      try {
        if (tryBlock(protocol, step, stimulus, subject, progress)) continue;
      } catch (const Error& error) {
        protocol.fail(fmt::format("steps[{}]", &step - protocol.steps.data()),
                      fmt::format("{}: {}", stimulus.name, error.cause()), error.remedy());
      }
      result.second.push_back(
          fmt::format("{}: {} is too crowded or too uniform for all trials to be balanced; the log "
                      "says which are.",
                      step.name, stimulus.name));
    }
    return result;
  });
}

void Stimuli::checkBlocks(const Staged& staged) {
  const Subject& subject = staged.subject;
  const double midlineMm = staged.stimulus->midlineMm.valueOr(subject.boxRas.centre().x);
  for (const Step& step : protocol_.steps) {
    if (!shows(protocol_, step, staged.stimulus)) continue;
    const std::string place = fmt::format("steps[{}]", &step - protocol_.steps.data());
    for (const Ball& feature : subject.features) {
      if (step.task != Task::Side || std::abs(feature.centre.x - midlineMm) > feature.radius)
        continue;
      protocol_.fail(place,
                     fmt::format("a feature of {} lies on its midline", staged.stimulus->name),
                     "Leave it out, or give the stimulus another \"midline\"");
    }
    for (const Condition* condition : protocol_.conditionsOf(step)) {
      const bool flies = settingsOf(staged.stimulus, condition).volume.mode == Mode::Lumen;
      if (flies ? staged.scene.lumen.has_value() : step.task != Task::Polyps) continue;
      protocol_.fail(
          place,
          fmt::format("the mode of {} does not suit {}", condition->name, staged.stimulus->name),
          "Use the mode lumen for polyps, and only for them");
    }
  }
}

Staged& Stimuli::of(const Stimulus* stimulus) {
  return *std::ranges::find(staged_, stimulus, &Staged::stimulus);
}

SceneSettings Stimuli::settingsOf(const Stimulus* stimulus, const Condition* condition) {
  Staged& staged = of(stimulus);
  SceneSettings settings;
  applySettings(staged.content, settings);
  // A case's own display is not this one, and its letters and marks could give answers away.
  settings.stereo = {};
  settings.screen = {.calibrated = !staged.flown};
  settings.showLabels = settings.showMarks = settings.showSphere = settings.tree.legend = false;
  if (staged.flown) settings.volume.mode = Mode::Lumen;
  ReadOptions unused;
  assignAll(protocol_.settings, settings, unused);
  assignAll(given_, settings, unused);
  if (stimulus != nullptr) assignAll(stimulus->settings, settings, unused);
  if (condition != nullptr) assignAll(condition->settings, settings, unused);
  if (condition != nullptr && !condition->stereo) settings.stereo.eyeSeparationMm = {false, 0.0};
  return settings;
}

Scene& Stimuli::show(const Stimulus* stimulus, const Condition* condition) {
  Scene& scene = of(stimulus).scene;
  scene.settings = settingsOf(stimulus, condition);
  scene.refresh();
  return scene;
}

std::vector<std::pair<const Stimulus*, const Condition*>> Stimuli::pairings() const {
  std::vector<std::pair<const Stimulus*, const Condition*>> all;
  for (const Step& step : protocol_.steps) {
    if (step.kind != StepKind::Block) continue;
    std::vector<const Stimulus*> stimuli = protocol_.stimuliOf(step);
    if (stimuli.empty()) stimuli.push_back(nullptr);
    std::vector<const Condition*> conditions = protocol_.conditionsOf(step);
    if (step.task == Task::Rating) conditions.push_back(protocol_.conditionNamed(step.reference));
    for (const Stimulus* stimulus : stimuli) {
      for (const Condition* condition : conditions) {
        if (std::ranges::count(all, std::pair(stimulus, condition)) == 0)
          all.emplace_back(stimulus, condition);
      }
    }
  }
  return all;
}

std::vector<std::string> Stimuli::warnings(bool inHeadset) {
  std::vector<std::string> all = warnings_;
  bool testsAcuity = false;
  for (const Step& step : protocol_.steps) {
    testsAcuity = testsAcuity || (step.kind == StepKind::Block && step.task == Task::Acuity);
    std::set<bool> sides;
    for (const Stimulus* stimulus : protocol_.stimuliOf(step)) {
      const Subject& subject = of(stimulus).subject;
      sides.merge(subject.features.empty() ? std::set{false, true}
                                           : sidesOfFeatures(*stimulus, subject));
    }
    if (step.task == Task::Side && sides.size() == 1) {
      all.push_back(step.name +
                    ": all features are on one side, so the answer is always the same.");
    }
  }
  if (inHeadset) return all;
  std::set<std::string> coloured;
  bool anyStereo = false;
  std::set<bool> parallaxes;
  for (const auto& [stimulus, condition] : pairings()) {
    anyStereo = anyStereo || condition->stereo;
    parallaxes.insert(condition->parallax);
    if (coloursDepth(of(stimulus).scene, settingsOf(stimulus, condition)))
      coloured.insert(condition->name);
  }
  const SceneSettings display = settingsOf(nullptr, nullptr);
  if (display.stereo.format == StereoFormat::Anaglyph && !coloured.empty()) {
    all.push_back(fmt::format(
        "Anaglyph glasses give each eye its own colours, which spoils colours that show depth, as "
        "in {}. Use another stereo format.",
        fmt::join(coloured, ", ")));
  }
  if (display.stereo.format == StereoFormat::Mono && anyStereo) {
    all.emplace_back(
        "This display is not in stereo, so no trial will be. Choose a format with --stereo, or on "
        "the Display tab.");
  }
  if (testsAcuity && (display.screen.widthMm.automatic || !display.screen.calibrated)) {
    all.emplace_back(
        "Arcseconds are only as true as the screen's size and distance. Measure them, and set "
        "screen.width and screen.distance.");
  }
  if (parallaxes.size() > 1)
    all.emplace_back("A monitor does not track the head, so no trial will have head parallax.");
  return all;
}

}  // namespace vergence::study
