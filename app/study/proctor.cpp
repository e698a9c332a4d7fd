#include "app/study/proctor.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/text.h"

namespace vergence::study {
namespace {

constexpr double kFeedbackS = 1.0;

std::vector<std::string> labelsOf(const std::vector<Option>& options) {
  std::vector<std::string> labels(options.size());
  std::ranges::transform(options, labels.begin(), &Option::label);
  return labels;
}

std::string questionOf(const Item& item) {
  const Task task = item.step->task;
  std::string text = item.step->text.empty() ? infoOf(task).question : item.step->text;
  if (task != Task::Eyes && task != Task::Crosstalk) return text;
  return fmt::format("Close your {} eye. {}", openEyeOf(task, item.variant) == 0 ? "RIGHT" : "LEFT",
                     text);
}

std::string feedbackOn(const Record& record) {
  if (record.status == kTimedOut) return "Too slow";
  if (!record.truth.empty()) return record.correct == 1.0 ? "Correct" : "Wrong";
  return record.marks.empty() && std::isnan(record.hits) ? "" : record.answer;
}

}  // namespace

Proctor::Proctor(Schedule schedule, Stimuli& stimuli, const std::string& preface, Keep keep,
                 uint32_t run)
    : schedule_(std::move(schedule)), stimuli_(stimuli), keep_(std::move(keep)), salt_(run - 1) {
  if (preface.empty()) {
    begin();
  } else {
    enterPage(Phase::Preface, "For the experimenter\n\n" + preface, {"Start anyway"});
    showing_.card.footer = "Ctrl+Q stops.";
  }
}

void Proctor::enter(Phase phase, Card card, const Condition* condition) {
  phase_ = phase;
  shownAt_.reset();
  chooser_ = {};
  scene_ = &stimuli_.show(condition != nullptr ? item_.stimulus : nullptr, condition);
  showing_ = {showing_.screen + 1, std::move(card), condition, placementOf(record_)};
}

void Proctor::enterPage(Phase phase, const std::string& text, std::vector<std::string> buttons) {
  const char* how = buttons.size() > 9 ? "Point and click, or type a number and press Enter."
                    : buttons.size() > 2
                        ? "Point and click, or press 1 for the first, 2 for the second, and so on."
                    : buttons.size() == 2 ? "Point and click, or press left or right."
                                          : "Click, or press Enter.";
  if (buttons.size() > 2 && buttons.size() <= 9 && parseNumber(buttons.front()))
    how = "Point and click, or press the number.";
  const std::string footer = buttons.empty() ? "" : how;
  enter(phase, {.text = text, .buttons = std::move(buttons), .footer = footer});
}

void Proctor::begin() {
  const Item* next = schedule_.current();
  track_.clear();
  if (next == nullptr) {
    enterPage(Phase::Thanks, "That is all. Thank you.", {"Finish"});
    return;
  }
  item_ = *next;
  record_ = recordOf(item_, stimuli_.of(item_.stimulus).subject);
  if (item_.kind == Item::Kind::Trial) {
    enter(Phase::Pause, {.text = "", .strip = true});
  } else if (item_.kind == Item::Kind::Page) {
    enterPage(Phase::Page, item_.question.text, {"Continue"});
    if (item_.seconds > 0.0) showing_.card = {item_.question.text};
  } else if (!choicesOf(item_).empty()) {
    enterPage(Phase::Question, item_.question.text, labelsOf(choicesOf(item_)));
  } else {
    enterPage(Phase::Question, item_.question.text + "\n\n_", {"Done"});
    showing_.card.footer = "Type, or say it for the experimenter to type. Then press Enter.";
  }
}

void Proctor::showStimulus(Phase phase) {
  const Task task = item_.step->task;
  if (phase == Phase::First) {
    enter(phase,
          {task == Task::Rating ? "This is the reference." : "This is the first.", {"Next"}, true},
          item_.first);
    return;
  }
  enter(phase, {questionOf(item_), labelsOf(choicesOf(item_)), true}, item_.condition);
  wand_ = {};
  voyage_.reset();
  if (task == Task::Polyps)
    record_.placement = numbersOf(voyage_.emplace(*scene_).roomFromRas(*scene_, 0.0));
  runTrial(0.0);
}

double Proctor::deadlineS() const {
  const auto orNever = [](double seconds) { return seconds > 0.0 ? seconds : HUGE_VAL; };
  if (phase_ == Phase::Pause) return item_.step->pauseS;
  if (phase_ == Phase::Feedback) return kFeedbackS;
  if (phase_ == Phase::Page && showing_.card.buttons.empty()) return item_.seconds;
  if (!inTrial()) return HUGE_VAL;
  const bool exposed = showing_.condition != nullptr && taking() == Taking::Choice;
  return std::min(exposed ? orNever(item_.step->exposureS) : HUGE_VAL,
                  phase_ == Phase::Trial ? orNever(item_.step->timeLimitS) : HUGE_VAL);
}

double Proctor::patienceS(double now) const {
  if (!shownAt_ || (phase_ == Phase::Trial && voyage_)) return 0.0;
  return std::clamp(*shownAt_ + deadlineS() - now, 0.001, 0.5);
}

void Proctor::update(double now, bool attending, const glm::dvec2& stimulusHalfSizeM) {
  // A window that has just opened takes a moment to get the focus.
  const bool overdue = phase_ == Phase::Pause && shownAt_ && now > *shownAt_ + deadlineS() + 1.0;
  if (!attending && (inTrial() || overdue)) interrupt();
  if (!attending && phase_ == Phase::Pause) return;
  if (phase_ == Phase::Pause && !layout_) {
    layout_.emplace(
        [item = item_, &subject = stimuli_.of(item_.stimulus).subject, stimulusHalfSizeM,
         salt = salt_](Progress&) { return layOut(item, subject, stimulusHalfSizeM, salt); });
  }
  if (!shownAt_) return;
  const double seconds = std::max(now - *shownAt_, 0.0);
  if (inTrial()) {
    runTrial(seconds);
  } else if (seconds < deadlineS()) {
    if (phase_ == Phase::Page && showing_.card.buttons.empty()) {
      showing_.card.footer =
          fmt::format("You can go on in {} s.", std::ceil(deadlineS() - seconds));
    }
  } else if (phase_ == Phase::Page) {
    enterPage(Phase::Page, item_.question.text, {"Continue"});
  } else if (phase_ == Phase::Feedback) {
    begin();
  } else if (layout_ && layout_->finished()) {
    record_ = layout_->take();
    layout_.reset();
    record_.frames = record_.droppedFrames = 0.0;
    showStimulus(item_.first != nullptr ? Phase::First : Phase::Trial);
  }
}

void Proctor::runTrial(double seconds) {
  const Step& block = *item_.step;
  if (phase_ == Phase::Trial && block.timeLimitS > 0.0 && seconds >= block.timeLimitS) {
    finish(kTimedOut);
  } else if (seconds >= deadlineS()) {
    showing_.condition = nullptr;
    scene_ = &stimuli_.show(nullptr, nullptr);
  } else if (block.task == Task::Reach) {
    showing_.pointerRoom = wand_.tipRoom();
  } else if (voyage_ && seconds > voyage_->seconds()) {
    finish(kAnswered);
  } else if (voyage_ && scene_->lumen) {
    showing_.roomFromRas = voyage_->roomFromRas(*scene_, seconds);
    const Similarity rasFromRoom = inverse(showing_.roomFromRas);
    const auto hit = scene_->lumen->lumen().wall.hit(rasFromRoom * wand_.ray().origin,
                                                     rasFromRoom.rotation * wand_.ray().direction);
    showing_.pointerRoom = hit ? std::optional(showing_.roomFromRas * hit->ras) : std::nullopt;
  }
}

Taking Proctor::taking() const {
  if (phase_ != Phase::Question && phase_ != Phase::Trial) return Taking::Choice;
  if (!choicesOf(item_).empty()) return Taking::Choice;
  return phase_ == Phase::Trial ? Taking::Place : Taking::Words;
}

void Proctor::follow(const Gesture& gesture, double now) {
  if (!shownAt_ || now < *shownAt_) return;
  if (taking() == Taking::Place) {
    place(gesture, now);
    return;
  }
  if (taking() == Taking::Words && gesture.kind == Gesture::Kind::Type) {
    type(gesture, record_.answer);
    showing_.card.text = fmt::format("{}\n\n{}_", item_.question.text, record_.answer);
  }
  const std::optional<size_t> chosen = chooser_.follow(gesture, showing_.card);
  if (!chosen) return;
  switch (phase_) {
    case Phase::Page:
      schedule_.advance();
      [[fallthrough]];
    case Phase::Preface:
    case Phase::Suspended:
      begin();
      break;
    case Phase::First:
      showStimulus(Phase::Trial);
      break;
    case Phase::Question:
    case Phase::Trial:
      if (taking() == Taking::Choice) choose(record_, item_, *chosen);
      record_.answer = std::string(trimmed(record_.answer));
      answer(gesture, now);
      break;
    case Phase::Confidence:
      record_.confidence = static_cast<double>(*chosen + 1);
      finish(kAnswered);
      break;
    default:
      phase_ = Phase::Ended;
  }
}

void Proctor::place(const Gesture& gesture, double now) {
  wand_.follow(gesture);
  if (gesture.kind != Gesture::Kind::Press && gesture.kind != Gesture::Kind::Confirm) return;
  const Similarity rasFromRoom = inverse(showing_.roomFromRas);
  if (!scene_->lumen || !voyage_) {
    if (!wand_.moved()) return;
    append(record_.marks, rasFromRoom * wand_.tipRoom());
    answer(gesture, now);
  } else if (const auto hit = scene_->lumen->lumen().wall.hit(
                 rasFromRoom * wand_.ray().origin, rasFromRoom.rotation * wand_.ray().direction)) {
    append(record_.marks, hit->ras);
    record_.device = gesture.device;
    ++showing_.marks;
  }
}

void Proctor::answer(const Gesture& gesture, double now) {
  record_.device = gesture.device;
  record_.responseMs = std::round(1e4 * (now - shownAt_.value_or(now))) / 10.0;
  if (phase_ == Phase::Trial && item_.step->confidence) {
    enterPage(Phase::Confidence, "How sure are you?\n\n1: I guessed.   5: I am certain.",
              labelsOf(scaleOf(1, 5)));
  } else {
    finish(kAnswered);
  }
}

void Proctor::finish(std::string_view status) {
  // From here on it must not be logged again, even if logging it fails.
  phase_ = Phase::Ended;
  record_.status = status;
  score(record_, item_, stimuli_.of(item_.stimulus).subject);
  keep_(record_, track_);
  schedule_.advance(outcomeOf(record_));
  if (status == kVoid) return;
  const bool tells =
      item_.kind == Item::Kind::Trial && (item_.step->practice || status == kTimedOut);
  const std::string feedback = voyage_ && !item_.step->practice ? "" : feedbackOn(record_);
  if (tells && !feedback.empty()) {
    enterPage(Phase::Feedback, feedback, {});
  } else {
    begin();
  }
}

void Proctor::interrupt() {
  if (!inTrial() && phase_ != Phase::Pause) return;
  if (inTrial()) finish(kVoid);
  layout_.reset();
  enterPage(Phase::Suspended, "Paused. Go on when you are ready.", {"Continue"});
}

void Proctor::leave() {
  if (phase_ == Phase::Confidence) finish(kAnswered);
  if (inTrial()) finish(kVoid);
  phase_ = Phase::Ended;
}

void Proctor::displayed(double when, std::span<const View> views, const glm::ivec2& eyePixels,
                        bool tracked) {
  shownAt_ = when;
  if (!inTrial()) return;
  Numbers first = std::move(record_.views);
  noteViews(record_, views, eyePixels);
  record_.parallax = tracked && item_.condition->parallax ? 1.0 : 0.0;
  if (phase_ != Phase::Trial) return;
  record_.firstViews = std::move(first);
  record_.frames = 1.0;
}

void Proctor::noteFrame(double now, TrackSample sample, double dropped) {
  if (phase_ != Phase::Trial || !shownAt_) return;
  record_.frames += 1.0;
  record_.droppedFrames += dropped;
  sample.seconds = now - *shownAt_;
  sample.pointerRoom = showing_.pointerRoom;
  track_.push_back(sample);
}

std::string Proctor::doing() const {
  constexpr std::array kWords{"warnings",      "page",     "question",   "pause",
                              "first picture", "trial",    "confidence", "feedback",
                              "paused",        "finished", "ended"};
  std::string word = kWords.at(static_cast<size_t>(phase_));
  if (phase_ == Phase::Question) return word + " " + item_.question.name;
  if (phase_ == Phase::Page && showing_.card.buttons.empty()) return "break";
  if (phase_ != Phase::Trial) return word;
  return fmt::format("trial {} of {}{}", schedule_.trialsDone() + 1,
                     item_.step->staircase ? "at most " : "", schedule_.mostTrials());
}

}  // namespace vergence::study
