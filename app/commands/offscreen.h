#pragma once

#include "app/commands/picture_options.h"
#include "app/commands/report.h"
#include "app/tree/tree_legend.h"
#include "engine/gl/headless_context.h"
#include "engine/scene/renderer.h"
#include "engine/scene/screen_rig.h"

namespace vergence {

/// A scene, loaded and ready to draw with no display: what the commands that draw share.
class Offscreen {
 public:
  /// Checks every option before it reads the file. The options' settings override `usual`.
  Offscreen(const PictureOptions& options, const SceneSettings& usual, const glm::ivec2& usualSize);

  Scene& scene() { return scene_; }
  /// Blank if there is no volume.
  Statistics statistics() const;
  const CameraOptions& camera() const { return camera_; }
  ScreenRig rig() const;

  /// Puts the viewer where the options, the case or else the data say.
  void frame();
  /// Puts the viewer at a pose in the lumen.
  void lookFrom(const Similarity& rasFromSeat);

  const EyeImages& draw(FrameStats* stats = nullptr);
  /// Draws, and reports what that took.
  Json drawAndCount();

 private:
  CameraOptions camera_;
  std::optional<Camera> caseCamera_;
  glm::ivec2 size_;
  gl::HeadlessContext context_;  // outlives all below
  Scene scene_;
  Renderer renderer_;
  TreeLegend legend_;
  EyeImages images_;
};

}  // namespace vergence
