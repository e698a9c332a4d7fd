#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/commands/long_work.h"
#include "app/commands/picture_options.h"
#include "app/commands/report.h"
#include "app/study/study_run.h"
#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/gl/headless_context.h"
#include "engine/io/output_file.h"
#include "engine/io/png.h"
#include "engine/study/protocol_file.h"
#include "engine/study/report/report.h"
#include "engine/study/simulation.h"

namespace vergence {
namespace {

study::StudyRequest studyRequestOf(const PictureOptions& options, const StudyOptions& given) {
  study::StudyRequest request{.protocol = {},
                              .participant = {given.participant, given.number},
                              .folder = given.folder,
                              .console = given.console};
  SceneSettings scene;
  applySettings(options, declare(scene, request.viewer));
  const std::vector<Setting> operating = declare(scene, request.viewer);
  const auto ownKeys = std::span(operating).subspan(declare(scene).size());
  for (const std::string_view pair : options.settings) {
    const std::string_view key = trimmed(pair.substr(0, pair.find('=')));
    if (std::ranges::count(ownKeys, key, &Setting::key) == 0)
      request.settings.emplace_back(key, pair.substr(pair.find('=') + 1));
  }
  if (!given.folder.empty()) study::checkId(given.participant);
  request.protocol = study::readProtocol(given.protocol);
  return request;
}

const study::Record& loggedTrial(const study::Sitting& sitting, int row) {
  const auto record = std::ranges::find(sitting.records, row, &study::Record::row);
  if (record != sitting.records.end() && !record->placement.empty()) return *record;
  throw Error(sitting.folder.string(),
              fmt::format("row {} is not a trial of this participant", row),
              "Give a number from the column \"row\" of trials.csv");
}

}  // namespace

void runStudy(const PictureOptions& options, const StudyOptions& study, const std::string& xr) {
  study::StudyRequest request = studyRequestOf(options, study);
  const std::optional<glm::ivec2> eyePixels = sizeOf(options);
  Window window({1400, 860});
  window.setTitle("Vergence");
  Renderer renderer;
  const Presenter presenter;
  std::optional<HeadsetView> headset;
  try {
    if (xr != "off") headset.emplace();
  } catch (const Error& error) {
    if (xr == "on") throw;
    printNotice({Severity::Note, error.what()});
  }
  if (eyePixels) {
    window.resize(*eyePixels * study::Stimuli(request.protocol, request.settings)
                                   .settingsOf(nullptr, nullptr)
                                   .stereo.tiles());
  }
  study::StudyRun run(std::move(request), window, headset ? &*headset : nullptr, renderer,
                      presenter);
  run.openAll();
  window.show();
  while (run.frame()) window.awaitEvents(run.patienceS());
  fmt::print("{}\n", run.outcome());
}

void runStudyCheck(const PictureOptions& options, const StudyOptions& study,
                   const std::string& output) {
  if (std::error_code ignored; std::filesystem::exists(output, ignored))
    throw UsageError(output, "it exists, and would be replaced", "Give the copy another name");
  study::StudyRequest request = studyRequestOf(options, study);
  // Unless it is given, the display is not known yet.
  request.settings.insert(request.settings.begin(), {"stereo", "side-by-side"});
  for (const auto& value : request.protocol.settings) {
    if (value.first == "stereo") request.settings.front() = value;
  }
  const gl::HeadlessContext context;
  study::Stimuli stimuli(request.protocol, request.settings);
  stimuli.open(true);
  for (const std::string& warning : stimuli.warnings(false))
    printNotice({Severity::Warning, warning});
  size_t trials = 0;
  size_t questions = 0;
  study::Schedule schedule(request.protocol, 1, 1);
  study::observe(
      schedule, stimuli, study::ObserverKind::Model, 1, false,
      [&](study::Record& record) { ++(record.task == study::kQuestionTask ? questions : trials); });
  const bool varies = std::ranges::any_of(
      request.protocol.steps, [](const study::Step& step) { return step.staircase.has_value(); });
  fmt::print("{}: {}{} trials and {} questions.\n", study.protocol, varies ? "about " : "", trials,
             questions);
  if (output.empty()) return;
  OutputFile file(output);
  file.write(
      study::protocolText(request.protocol, std::filesystem::absolute(output).parent_path()));
  file.commit();
}

void runStudySimulate(const StudyOptions& study, bool json) {
  const study::Protocol protocol = study::readProtocol(study.protocol);
  const bool flat = study.observer == "flat";
  const gl::HeadlessContext context;
  study::Stimuli stimuli(protocol, {});
  stimuli.open(true);
  std::vector<study::Power> powers;
  runWatched(study.folder, [&](Progress& progress) {
    for (int number = 1; number <= study.participants; ++number) {
      progress.report((number - 1.0) / study.participants, "Simulating");
      study::Log log(study.folder, protocol,
                     {fmt::format("{}-{:03}", study.observer, number), number, true});
      const study::Participant& who = log.participant();
      study::Schedule schedule(protocol, number, who.seed);
      study::catchUp(schedule, log.earlier(), log.folder());
      if (study::isFinished(schedule)) continue;
      log.describeRun(study::runText(stimuli, who, {"none"}));
      study::observe(schedule, stimuli,
                     flat ? study::ObserverKind::Flat : study::ObserverKind::Model, who.seed, true,
                     [&](study::Record& record) { log.append(record, {}); });
    }
    if (!flat)
      powers = study::estimatePower(protocol, stimuli, study.participants, study.studies, progress);
  });
  Json list = Json::array();
  for (const study::Power& power : powers)
    list.push_back({{"step", power.step}, {"measure", power.measure}, {"power", power.share}});
  if (json) {
    fmt::print("{}", jsonText({{"simulated", true},
                               {"participants", study.participants},
                               {"studies", study.studies},
                               {"power", list}}));
    return;
  }
  fmt::print("{} simulated observers are in {}.\n", study.participants, study.folder);
  if (powers.empty()) return;
  fmt::print(
      "If people are as the protocol's models assume, conditions differ at p < 0.05 in this "
      "share\nof {} such studies:\n",
      study.studies);
  for (const study::Power& power : powers)
    fmt::print("{:5.0f}%  {}: {}\n", 100.0 * power.share, excerpt(power.step), power.measure);
}

void runStudyAnalyze(const StudyOptions& study, const std::string& output) {
  if (!lowered(output).ends_with(".html"))
    throw UsageError(output, "a report is a .html file", "End the name in .html");
  const study::Results results = study::readResults(study.folder);
  for (const std::filesystem::path& path : study::writeReport(results, output))
    fmt::print("{}\n", path.string());
  for (const std::string& caution : study::cautionsAbout(results))
    printNotice({Severity::Warning, caution});
}

void runStudyRender(const PictureOptions& options, const StudyOptions& study,
                    const std::string& output) {
  checkOutput({}, output, ".png");
  study::Results results = study::readResults(study.folder);
  const auto sitting =
      std::ranges::find(results.sittings, study.participant,
                        [](const study::Sitting& one) { return one.participant.id; });
  if (sitting == results.sittings.end()) {
    throw Error(study.folder, fmt::format("it has no rows of {}", excerpt(study.participant)),
                "Check the id");
  }
  const study::Record& record = loggedTrial(*sitting, study.row);
  if (study.first && record.first.empty())
    throw UsageError("--first", "this trial had only one picture", "Leave it out");
  SceneSettings settings =
      study::loggedSettings(sitting->folder, record, study.first ? record.first : record.condition);
  // Only this trial's stimulus is opened.
  study::Protocol& protocol = results.protocol;
  std::erase_if(protocol.steps, [&](const study::Step& step) { return step.name != record.step; });
  const bool known = !protocol.steps.empty() &&
                     protocol.steps.front().kind == study::StepKind::Block &&
                     record.task == study::infoOf(protocol.steps.front().task).option.name;
  if (!known || study::isScreening(protocol.steps.front().task) !=
                    (protocol.stimulusNamed(record.stimulus) == nullptr)) {
    throw Error(sitting->folder.string(),
                fmt::format("row {} does not follow the protocol", study.row),
                "Put back the log as it was written");
  }
  protocol.steps.front().stimuli = {record.stimulus};
  for (study::Stimulus& stimulus : protocol.stimuli) {
    for (std::string& source : stimulus.sources) {
      const auto moved =
          std::filesystem::path(options.lookIn) / std::filesystem::path(source).filename();
      if (std::error_code ignored;
          !options.lookIn.empty() && std::filesystem::exists(moved, ignored))
        source = moved;
    }
  }

  const gl::HeadlessContext context;
  study::Stimuli stimuli(protocol, valuesOf(declare(settings)));
  stimuli.open(true);
  study::checkSameData(protocol, stimuli, std::span(&record, 1));
  Scene& scene = stimuli.of(protocol.stimulusNamed(record.stimulus)).scene;
  scene.settings = settings;
  scene.refresh();
  scene.roomFromRas = study::placementOf(record);
  if (study.atS > 0.0) scene.roomFromRas = study::Voyage(scene).roomFromRas(scene, study.atS);

  // A simulated observer had no display.
  std::vector<View> views = study::viewsIn(study.first ? record.firstViews : record.views);
  glm::ivec2 size(1000, 850);
  if (views.empty())
    views = ScreenRig{1.1 * study::kUsualHalfSizeM, 0.063 * record.stereo, true}.views();
  if (record.eyePixels.size() == 2)
    size = glm::clamp(glm::dvec2(record.eyePixels[0], record.eyePixels[1]), 1.0, 16384.0);
  Renderer renderer;
  renderer.waitForDetail(true);
  EyeImages images;
  // The card that is left out would have turned on smooth edges.
  study::TrialPainter().draw(renderer, scene, record, {ballProp({{0, 0, 1}, 0.01}, {})}, views,
                             size, images);
  writePng(output, Presenter().capture(
                       images, {views.size() > 1 ? StereoFormat::SideBySide : StereoFormat::Mono}));
}

}  // namespace vergence
