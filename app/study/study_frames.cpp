// The frames of a study: on a monitor, in a headset, and for the experimenter.
#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include "app/controls/hand_props.h"
#include "app/study/study_run.h"

namespace vergence::study {
namespace {

constexpr int kHeadsetCardPixels = 1440;

/// How many displays went by without a new frame.
double droppedIn(double seconds, double periodS) {
  return periodS > 0.0 ? std::max(std::round(seconds / periodS) - 1.0, 0.0) : 0.0;
}

void clearWindow(const glm::ivec2& pixels) {
  gl::Region{0, pixels}.bind();
  gl::resetState();
  glClearColor(0.0F, 0.0F, 0.0F, 1.0F);
  glClear(GL_COLOR_BUFFER_BIT);
}

}  // namespace

void StudyRun::draw(const CardPlace& place, int cardPixels, std::vector<Prop> props,
                    std::span<const View> views, const glm::ivec2& eyePixels) {
  constexpr glm::vec3 kPointerColour(0.4F, 1.0F, 0.7F);
  drawn_ = showing();
  Scene& shown = scene();
  shown.roomFromRas = drawn_.roomFromRas;
  static const Record nothing;
  const Record& record = proctor_ && drawn_.condition != nullptr ? proctor_->record() : nothing;
  props.insert(props.begin(),
               place.prop(drawn_.card, cards_.paint(drawn_.card, cardPixels).colour()));
  if (const auto& pointer = drawn_.pointerRoom) {
    const double radiusM = shown.showsLumen() ? 0.012 * glm::length(*pointer) : 0.003;
    props.push_back(ballProp({*pointer, radiusM}, kPointerColour));
  }
  shown.marks.clear();
  for (const glm::dvec3& mark : pointsIn(record.marks))
    shown.marks.push_back(ballProp({mark, 0.8}, {0.3F, 0.6F, 1.0F}));
  painter_.draw(renderer_, shown, record, std::move(props), views, eyePixels, images_);
}

void StudyRun::noteDrawn(std::span<const View> views, const glm::ivec2& eyePixels,
                         double latencyS) {
  if (!proctor_ || !proctor_->awaitsDisplay()) return;
  glFinish();
  onset_ = {glfwGetTime() + latencyS, {views.begin(), views.end()}, eyePixels};
}

void StudyRun::frameOnMonitor() {
  std::vector<Gesture> gestures;
  readWindow(gestures);
  // To light a button is to draw the stimulus again, and a click would wait for that.
  if (proctor_ && proctor_->inTrial() && proctor_->taking() == Taking::Choice && !layout_.squeezed)
    std::erase_if(gestures, [](const Gesture& one) { return one.kind == Gesture::Kind::Aim; });
  const bool resized = glm::max(window_.pixels(), 2) != layout_.windowPixels;
  if (resized) layout_ = DesktopLayout(window_, scene());
  SceneSettings& settings = stimuli_.of(nullptr).scene.settings;
  display_ = {valueText(findSetting(vergence::declare(settings), "stereo")), layout_.eyePixels,
              window_.monitor(), window_.framesPerS()};
  const bool moving = proctor_ && proctor_->patienceS(now_) == 0.0 && !proctor_->awaitsDisplay();
  act(gestures, CardPlace::onScreen(layout_.rig.halfSizeM),
      window_.isFocused() && !window_.isHidden() && !resized);
  if (window_.isHidden()) return;

  layout_ = DesktopLayout(window_, scene());
  const std::vector<View> views = layout_.rig.views();
  const bool changed = resized || showing() != drawn_;
  if (changed) {
    const CardPlace place = CardPlace::onScreen(layout_.rig.halfSizeM);
    const double share = 0.5 * place.widthM / layout_.rig.halfSizeM.x;
    // At twice the size, as small letters are otherwise ragged.
    draw(place, static_cast<int>(2.0 * share * layout_.eyePixels.x), {}, views, layout_.eyePixels);
  }
  clearWindow(layout_.windowPixels);
  presenter_.present(images_, scene().settings.stereo, layout_.picture, window_.topRowOnScreen());
  window_.swap(true);
  noteDrawn(views, layout_.eyePixels, 0.0);
  // A picture at rest needs no frames, so only a flight can drop any.
  const double sinceS = now_ - std::exchange(lastFrameS_, now_);
  if (proctor_ && changed)
    proctor_->noteFrame(now_, {}, moving ? droppedIn(sinceS, 1.0 / display_.framesPerS) : 0.0);
}

void StudyRun::frameInHeadset(HeadsetView& headset) {
  // Pictures without stereo, and those without perspective, need one plane for both eyes.
  std::optional<xr::Frame> frame = headset.awaitFrame(true);
  std::vector<Gesture> gestures;
  readWindow(gestures);
  // The window's mouse is the experimenter's.
  std::erase_if(gestures, [](const Gesture& one) {
    return one.kind == Gesture::Kind::Aim || std::string_view(one.device) == "mouse";
  });
  display_.name = "headset";
  display_.eyePixels = headset.eyePixels(request_.viewer);
  if (!frame || !frame->views) {
    act(gestures, CardPlace::inHeadset(), false);
    if (frame) headset.submit(nullptr, presenter_);
    return;
  }
  display_.framesPerS = frame->periodS > 0.0 ? 1.0 / frame->periodS : 0.0;

  // A trial is laid out for a head at the origin, so the room moves to wherever that is as it
  // begins. Without parallax it goes on moving.
  std::array<View, 2> views = *frame->views;
  const glm::dvec3 head = roomFromHead(views).translation;
  Hands hands = frame->hands;
  for (Hand& hand : hands) hand.roomFromAim.translation -= seatRoom_;
  hands_.read(hands, gestures);
  if (hands_.pressed(&Hand::recentre)) headset.recentre(request_.viewer);
  if (hands_.pressed(&Hand::menu) && request_.folder.empty()) leaving_ = true;
  const bool wasInTrial = proctor_ && proctor_->inTrial();
  act(gestures, CardPlace::inHeadset(),
      frame->focused && frame->tracked && !frame->needsSeating &&
          !hands_.pressed(&Hand::recentre) && !hands_.pressed(&Hand::menu));
  const Proctor::Showing now = showing();
  const bool begins = !wasInTrial && now.condition != nullptr;
  if (begins) startRoom_ = head;
  if (begins || (now.condition != nullptr && !now.condition->parallax)) seatRoom_ = head;
  if (frame->needsSeating || hands_.pressed(&Hand::recentre)) seatRoom_ = glm::dvec3(0.0);

  TrackSample sample{.head = Similarity{-startRoom_} * roomFromHead(views)};
  std::vector<Prop> props;
  for (size_t side = 0; side < hands.size(); ++side) {
    Hand hand = frame->hands.at(side);
    if (hand.tracked) sample.hands.at(side) = Similarity{-startRoom_} * hand.roomFromAim;
    hand.roomFromAim.translation -= seatRoom_;
    addHand(props, hand, hand.trigger);
    const auto hit = CardPlace::inHeadset().hit(now.card, {hand.position(), hand.direction()});
    addRay(props, hand, hit ? std::optional(hit->distanceM) : std::nullopt);
  }
  for (View& view : views) view.roomFromEye.translation -= seatRoom_;
  if (now.condition != nullptr && !now.condition->stereo) flatten(views);
  draw(CardPlace::inHeadset(), kHeadsetCardPixels, std::move(props), views, display_.eyePixels);
  headset.submit(&images_, presenter_);
  noteDrawn(views, display_.eyePixels, frame->periodS);
  const double sinceS = frame->displayS - std::exchange(lastFrameS_, frame->displayS);
  if (proctor_) proctor_->noteFrame(now_, sample, droppedIn(sinceS, frame->periodS));
}

void StudyRun::drawConsole() {
  constexpr double kPeriodS = 0.1;
  if (headset_ == nullptr && !sideWindow_) return;
  // Beside a monitor it rests once a trial is shown, so that the time of an answer is never late.
  const bool rests = sideWindow_ && proctor_ && proctor_->inTrial();
  if (rests ? !proctor_->awaitsDisplay() : now_ - lastConsoleS_ < kPeriodS) return;
  lastConsoleS_ = now_;
  Card card{fmt::format(
      "{}\n{}\n\n{}", request_.protocol.title,
      log_ ? fmt::format("{}, number {}", log_->participant().id, log_->participant().number)
           : "A preview; nothing is logged",
      progressLine())};
  card.footer = request_.folder.empty() ? "Esc ends it."
                                        : "Esc pauses. Ctrl+Q stops, and the same id resumes.";
  if (sideWindow_) card.footer = "In the participant's window: " + card.footer;
  if (proctor_) {
    const Schedule& schedule = proctor_->schedule();
    const double within = static_cast<double>(schedule.trialsDone()) /
                          static_cast<double>(std::max<size_t>(schedule.mostTrials(), 1));
    card.progress = (static_cast<double>(schedule.stepNumber() - 1) + within) /
                    static_cast<double>(request_.protocol.steps.size());
    if (!lastAnswer_.empty() || !proctor_->record().condition.empty()) {
      card.text += fmt::format("\nCondition: {}\nLast answer: {}", proctor_->record().condition,
                               lastAnswer_);
    }
  }
  for (const std::string& warning : warnings_) card.text += "\n\n" + warning;
  if (sideWindow_) {
    sideWindow_->show(console_.paint(card, 1440));
  } else if (!window_.isHidden()) {
    const glm::ivec2 half = glm::max(window_.pixels() / glm::ivec2(2, 1), 1);
    const gl::Target& text = console_.paint(card, 2 * half.x);
    clearWindow(window_.pixels());
    presenter_.copy(text, gl::Region{0, half}.fitted(text.size()));
    if (images_.count > 0) {
      presenter_.copy(images_.left(),
                      gl::Region{0, half, {half.x, 0}}.fitted(images_.left().size()));
    }
    window_.swap(false);
  }
}

}  // namespace vergence::study
