#include "app/study/study_run.h"

#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include <random>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/gl/headless_context.h"

namespace vergence::study {

StudyRun::StudyRun(StudyRequest request, Window& window, HeadsetView* headset, Renderer& renderer,
                   const Presenter& presenter)
    : request_(std::move(request)),
      window_(window),
      headset_(headset),
      renderer_(renderer),
      presenter_(presenter),
      stimuli_(request_.protocol, request_.settings) {
  if (!request_.folder.empty()) checkId(request_.participant.id);
  const Scene& blank = stimuli_.show(nullptr, nullptr);
  if (headset == nullptr && blank.settings.stereo.format == StereoFormat::QuadBuffer &&
      !window.hasQuadBuffer()) {
    throw Error("stereo", "this display offers no quad buffer",
                "Turn stereo on in the GPU driver's settings, or give another format");
  }
  if (request_.console && headset == nullptr)
    sideWindow_.emplace(window, "Experimenter - Vergence");
  // Whatever it costs, so that no picture sharpens while it is being judged.
  renderer_.waitForDetail(true);
}

StudyRun::~StudyRun() {
  renderer_.waitForDetail(false);
}

void StudyRun::openAll() {
  stimuli_.open(true);
  start();
}

void StudyRun::start() {
  // Each way of drawing is used once, so that no trial waits for a shader or meets a bad one.
  for (const auto& [stimulus, condition] : stimuli_.pairings()) {
    EyeImages scratch;
    painter_.draw(renderer_, stimuli_.show(stimulus, condition), {}, {Prop()},
                  ScreenRig{kUsualHalfSizeM}.views(), {8, 8}, scratch);
  }
  const Protocol& protocol = request_.protocol;
  Participant who{"", 1, false, std::random_device()()};
  if (!request_.folder.empty())
    who = log_.emplace(request_.folder, protocol, request_.participant).participant();
  Schedule schedule(protocol, who.number, who.seed);
  if (log_ && !log_->earlier().empty()) {
    catchUp(schedule, log_->earlier(), log_->folder() / "trials.csv");
    if (isFinished(schedule)) {
      throw Error(log_->folder().string(), "this participant has finished, so nothing was changed",
                  "Give another id");
    }
    checkSameData(protocol, stimuli_, log_->earlier());
    schedule.repeatInstructions();
    printNotice({Severity::Note,
                 fmt::format("{} resumes after row {}.", who.id, log_->earlier().back().row)});
  }
  warnings_ = stimuli_.warnings(headset_ != nullptr);
  if (log_) {
    std::vector<std::string> runs = runTextsIn(log_->folder());
    runs.push_back(runText(stimuli_, who, display_));
    if (const std::string changes = changesBetween(runs); !changes.empty()) {
      warnings_.push_back(
          fmt::format("Settings differ from this participant's earlier runs: {}.", changes));
    }
  }
  for (const std::string& warning : warnings_) printNotice({Severity::Warning, warning});
  // One who wears a headset is not the one to read them.
  proctor_.emplace(
      std::move(schedule), stimuli_,
      headset_ != nullptr ? "" : fmt::to_string(fmt::join(warnings_, "\n\n")),
      [this](Record& record, std::span<const TrackSample> track) { keep(record, track); },
      log_ ? log_->run() : 1);
}

void StudyRun::keep(Record& record, std::span<const TrackSample> track) {
  constexpr double kSickEnoughToStop = 15.0;
  record.display = display_.name;
  if (log_ && !std::exchange(described_, true)) {
    display_.renderer = gl::describeContext();
    log_->describeRun(runText(stimuli_, log_->participant(), display_));
  }
  if (log_) log_->append(record, track);
  lastAnswer_ = record.status != kAnswered ? record.status : excerpt(record.answer);
  if (!std::isnan(record.correct)) lastAnswer_ += record.correct == 1.0 ? " (correct)" : " (wrong)";
  if (record.droppedFrames > 0.0)
    lastAnswer_ += fmt::format("; {} frames dropped", record.droppedFrames);
  if (record.question == "fms" && record.value >= kSickEnoughToStop) {
    printNotice(
        {Severity::Warning, warnings_.emplace_back(fmt::format(
                                "Sickness is {} of 20. Consider stopping.", record.value))});
  }
}

double StudyRun::patienceS() const {
  if (headset_ != nullptr) return headset_->running() ? 0.0 : 0.01;
  if (!proctor_ || window_.isHidden()) return 0.01;
  return keys_.steering() ? 0.0 : proctor_->patienceS(glfwGetTime());
}

bool StudyRun::frame() {
  if (!proctor_ && stimuli_.open(false)) start();
  try {
    if (headset_ != nullptr) {
      frameInHeadset(*headset_);
    } else {
      frameOnMonitor();
    }
  } catch (const Error&) {
    if (proctor_) proctor_->leave();
    throw;
  }
  drawConsole();
  leaving_ = leaving_ || window_.shouldClose() || (headset_ != nullptr && headset_->ended());
  if (leaving_ && proctor_) proctor_->leave();
  return proctor_ ? !proctor_->ended() : !leaving_;
}

void StudyRun::readWindow(std::vector<Gesture>& gestures) {
  const double before = std::exchange(now_, glfwGetTime());
  const std::vector<WindowEvent> events = window_.takeEvents();
  for (const WindowEvent& event : events) {
    const auto* key = std::get_if<KeyPressed>(&event);
    if (key == nullptr) continue;
    if (key->key == GLFW_KEY_Q && key->modifiers.control) leaving_ = true;
    if (key->key == GLFW_KEY_F11) request_.viewer.fullscreen = !request_.viewer.fullscreen;
    if (key->key != GLFW_KEY_ESCAPE) continue;
    leaving_ = leaving_ || request_.folder.empty();
    if (proctor_) proctor_->interrupt();
  }
  window_.setFullscreen(request_.viewer.fullscreen);
  if (proctor_) keys_.read(events, window_, layout_, proctor_->taking(), now_ - before, gestures);
}

void StudyRun::act(std::vector<Gesture>& gestures, const CardPlace& place, bool attending) {
  if (!proctor_) return;
  // What has come until now was done before the new screen could be seen.
  if (const std::optional<Onset> onset = std::exchange(onset_, std::nullopt);
      onset && drawn_.screen == proctor_->showing().screen) {
    std::erase_if(gestures, [](const Gesture& one) { return one.kind != Gesture::Kind::Aim; });
    proctor_->displayed(onset->when, onset->views, onset->eyePixels, headset_ != nullptr);
    if (proctor_->doing() != "pause") fmt::print(stderr, "{}\n", progressLine());
  }
  proctor_->update(now_, attending, place.stimulusHalfSizeM);
  for (Gesture& gesture : gestures) {
    gesture.button =
        place.hit(proctor_->showing().card, gesture.ray).value_or(CardPlace::Hit()).button;
    proctor_->follow(gesture, now_);
  }
}

Proctor::Showing StudyRun::showing() const {
  if (proctor_) return proctor_->showing();
  return {.card = {.text = "Getting ready", .progress = stimuli_.fractionOpen()}};
}

Scene& StudyRun::scene() {
  return proctor_ ? proctor_->scene() : stimuli_.of(nullptr).scene;
}

std::string StudyRun::progressLine() const {
  if (!proctor_) return "Opening the stimuli";
  const std::vector<Step>& steps = request_.protocol.steps;
  const size_t number = proctor_->schedule().stepNumber();
  const std::string& name = steps.at(number - 1).name;
  return fmt::format("Step {} of {}{}: {}", number, steps.size(),
                     name.empty() ? "" : ", " + excerpt(name), proctor_->doing());
}

std::string StudyRun::outcome() const {
  if (!log_ || !proctor_) return "Nothing was logged.";
  return fmt::format(
      "{} {}; see {}.", log_->participant().id,
      isFinished(proctor_->schedule()) ? "has finished" : "has stopped, and can resume",
      log_->folder().string());
}

}  // namespace vergence::study
