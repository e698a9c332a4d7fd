#include "app/tree/tree_explorer.h"

#include <algorithm>

#include "engine/core/error.h"

namespace vergence {
namespace {

/// A hand is less steady than a mouse, and sticks only to what it can tell apart.
constexpr double kHandPixel = 0.0015;
constexpr double kFinestForHandPx = 0.5;

Similarity placeToVisit(Visit how, const vtree::Segment& segment, const Similarity& roomFromRas,
                        const Similarity& roomFromHead) {
  constexpr double kCloseUpM = 0.05;
  constexpr double kRadiusInsideM = 0.12;
  const glm::dvec4 start = segment.start;
  const glm::dvec4 end = segment.end;
  const glm::dvec3 axis(end - start);
  const glm::dvec3 middle = 0.5 * (start + end);
  if (how == Visit::Inside && end.w > 0.0) {
    const glm::dquat rasFromEye = glm::conjugate(roomFromRas.rotation) * roomFromHead.rotation;
    const glm::dvec3 ahead = rasFromEye * glm::dvec3(0, 0, -1);
    const glm::dquat turn = axis != glm::dvec3(0.0) ? rotationBetween(ahead, axis) : kNoRotation;
    return roomFromHead *
           inverse({middle, turn * rasFromEye, 0.5 * (start.w + end.w) / kRadiusInsideM});
  }
  const double sizeMm = std::max(glm::length(axis), start.w + end.w);
  const double scale =
      how != Visit::Centre && sizeMm > 0.0 ? kCloseUpM / sizeMm : roomFromRas.scale;
  return Similarity{kFocusRoom, roomFromRas.rotation, scale} * Similarity{-middle};
}

}  // namespace

bool TreeExplorer::update(Intents& intents, double mousePixel, bool toolInUse) {
  if (scene_.showsTrees() && !toolInUse) {
    receive(intents, mousePixel);
  } else {
    drag_.reset();
  }
  try {
    if (click_.advance()) select(click_.found());
  } catch (const Error& error) {
    notices_.add(Severity::Error, error.what());
  }
  for (TreePicker& hover : hovers_) {
    try {
      hover.advance();
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): drawing or a click reports it, once.
    }
  }
  bool changed = editor.update();
  for (const Model* model : scene_.trees()) {
    changed = model->tree->poll() || changed;
    if (auto problem = model->tree->takeProblem())
      notices_.add(Severity::Error, std::move(*problem));
  }
  if (scene_.settings.tree.picked == 0.0) visit_.reset();
  if (const SegmentFacts* facts = pickedSegment(scene_); facts != nullptr && visit_) {
    intents.addGrab(
        placeToVisit(*visit_, facts->segment, scene_.roomFromRas, intents.roomFromHead) *
        inverse(scene_.roomFromRas));
    visit_.reset();
  }
  return changed;
}

void TreeExplorer::receive(Intents& intents, double mousePixel) {
  if (editor.canUndo() && std::exchange(intents.undo, false)) editor.undo();
  if (editor.canRedo() && std::exchange(intents.redo, false)) editor.redo();
  for (const Stroke& stroke : intents.strokes) drag(stroke);
  if (!intents.flight.pick || pointer == TreePointer::Off || takesPress()) return;
  clickedByMouse_ = std::ranges::all_of(
      intents.strokes, [](const Stroke& stroke) { return stroke.pointer == Stroke::kMouse; });
  click_.aim(scene_, *intents.flight.pick, clickedByMouse_ ? mousePixel : kHandPixel,
             clickedByMouse_ ? 0.0 : kFinestForHandPx);
}

void TreeExplorer::drag(const Stroke& stroke) {
  const std::optional<glm::vec4> ball = editor.ball();
  if (!ball || pointer != TreePointer::Move) {
    drag_.reset();
    return;
  }
  const Similarity rasFromPointer = inverse(scene_.roomFromRas) * stroke.roomFromPointer;
  if (stroke.phase == Stroke::Phase::Begin) {
    drag_ = {stroke.pointer, inverse(rasFromPointer) * glm::dvec3(*ball)};
    editor.beginEdit();
  }
  if (!drag_ || drag_->pointer != stroke.pointer) return;
  if (stroke.phase == Stroke::Phase::Move)
    editor.setBall({rasFromPointer * drag_->nodeInPointer, ball->w});
  if (stroke.phase == Stroke::Phase::End) drag_.reset();
}

void TreeExplorer::select(const std::optional<TreePicker::Found>& found) {
  TreeSettings& settings = scene_.settings.tree;
  if (!found) {
    settings.picked = 0.0;
    return;
  }
  settings.choose(found->tree + 1);
  const double node = found->hit.row + 1.0;
  // Under someone in a headset the scene moves only when they ask for it in so many words.
  if (clickedByMouse_ && node == settings.picked) visit(Visit::Centre);
  settings.picked = node;
}

double TreeExplorer::reachM(size_t hand, const Pointing& ray) {
  constexpr double kLeastRayM = 1e-3;
  if (!scene_.showsTrees() || pointer == TreePointer::Off) return 0.0;
  if (const auto ball = editor.ball(); ball && takesPress())
    return std::max(glm::distance(scene_.roomFromRas * glm::dvec3(*ball), ray.origin), kLeastRayM);
  TreePicker& hover = hovers_.at(hand);
  hover.aim(scene_, ray, kHandPixel, kFinestForHandPx);
  const std::optional<TreePicker::Found>& found = hover.found();
  return found ? std::max(found->distanceM, kLeastRayM) : 0.0;
}

bool TreeExplorer::busy() const {
  return click_.busy() || editor.busy() ||
         std::ranges::any_of(scene_.trees(),
                             [](const Model* model) { return model->tree->busy(); });
}

}  // namespace vergence
