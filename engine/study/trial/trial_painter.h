#pragma once

#include "engine/scene/renderer.h"
#include "engine/study/trial/layout.h"

namespace vergence::study {

/// The flight of the polyp task: out along every branch and back, at the scene's set speed.
class Voyage {
 public:
  /// The scene must show a lumen.
  explicit Voyage(const Scene& scene);

  double seconds() const;
  Similarity roomFromRas(const Scene& scene, double seconds) const;

 private:
  std::vector<Similarity> poses_;
};

/// Both from midway between the eyes, so that all seems to lie in the focus plane.
void flatten(std::span<View> views);

/// Logs how these views show the trial, and the disparity between its two points or patches.
void noteViews(Record& record, std::span<const View> views, const glm::ivec2& eyePixels);

/// Draws trials from their rows, whether they are under way or were logged long ago.
class TrialPainter {
 public:
  /// `scene` must have the trial's settings and placement.
  void draw(Renderer& renderer, const Scene& scene, const Record& record, std::vector<Prop> props,
            std::span<const View> views, const glm::ivec2& eyePixels, EyeImages& images);

 private:
  gl::PixelPass pattern_{"study/pattern.frag"};
};

}  // namespace vergence::study
