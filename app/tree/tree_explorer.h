#pragma once

#include "app/tree/tree_editor.h"
#include "app/tree/tree_picker.h"

namespace vergence {

/// What the mouse's left button and a hand's trigger do in a tree.
enum class TreePointer : uint8_t { Off, Pick, Move };

/// Ways of going to the picked segment.
enum class Visit : uint8_t { Centre, CloseUp, Inside };

/// Keeps the scene's trees streaming, and carries out picks, drags and visits in them.
class TreeExplorer {
 public:
  TreeExplorer(Scene& scene, Notices& notices)
      : editor(scene, notices), scene_(scene), notices_(notices) {}

  /// `mousePixel` is the angle of one in the window. It takes the intents that are for it, unless
  /// `toolInUse`, and adds a grab for a visit. Returns whether the picture has changed in a way
  /// that the settings do not show.
  bool update(Intents& intents, double mousePixel, bool toolInUse);
  /// Whether it will go on without any input.
  bool busy() const;

  /// Whether a press would drag the picked node.
  bool takesPress() const { return pointer == TreePointer::Move && editor.ball(); }
  /// How long to draw a hand's ray, or 0 if its trigger has nothing to do here. It follows the ray
  /// a frame or two late.
  double reachM(size_t hand, const Pointing& ray);
  /// In the next update that has the segment's facts.
  void visit(Visit how) { visit_ = how; }

  TreePointer pointer = TreePointer::Pick;
  TreeEditor editor;

 private:
  struct Drag {
    size_t pointer = 0;
    glm::dvec3 nodeInPointer{0.0};
  };

  void receive(Intents& intents, double mousePixel);
  void drag(const Stroke& stroke);
  void select(const std::optional<TreePicker::Found>& found);

  Scene& scene_;
  Notices& notices_;
  TreePicker click_;
  bool clickedByMouse_ = false;
  std::array<TreePicker, 2> hovers_;
  std::optional<Drag> drag_;
  std::optional<Visit> visit_;
};

}  // namespace vergence
