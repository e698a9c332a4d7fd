#pragma once

#include "app/viewer/workspace.h"
#include "engine/scene/layers/layered_eyes.h"

namespace vergence {

/// Decides how much of the scene each of the headset's frames draws.
class Pacer {
 public:
  /// Whether the last picture of the scene may be shown again, and sharpened meanwhile: it is
  /// coarse, and neither the scene nor the head has moved for a moment.
  bool rests(const Workspace& workspace, const LayeredEyes::Views& views, const glm::ivec2& size,
             double seconds);
  /// Whether the last call of that found a change.
  bool hasMoved() const { return stillS_ == 0.0; }
  /// Call when the last picture is of no more use.
  void wake() { drawn_.reset(); }

  /// Takes the GPU's times, and passes them on to the panels.
  void learn(gl::Stopwatch& stopwatch, double periodS, Workspace& workspace);
  const Governor& governor() const { return governor_; }
  /// So many, and each fits in a frame.
  int strips() const;

 private:
  struct Drawn {
    SceneState scene;
    glm::ivec2 size{0};
    LayeredEyes::Views views;
  };

  Governor governor_;
  std::optional<Drawn> drawn_;
  double displayPeriodS_ = HUGE_VAL;
  double stillS_ = 0.0;
};

}  // namespace vergence
