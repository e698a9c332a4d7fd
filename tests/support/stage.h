#pragma once

#include <functional>

#include "engine/gl/headless_context.h"
#include "engine/scene/placement.h"
#include "engine/scene/presenter.h"
#include "engine/scene/screen_rig.h"

namespace vergence::test {

/// An OpenGL context with a scene in it. Only one may exist at a time.
struct Stage {
  /// Shows the volume from the front.
  explicit Stage(Volume volume, const glm::ivec2& pixels = {96, 96});

  Stage(const Tree& tree, const glm::ivec2& pixels);

  Stage& add(const Tree& tree);
  /// As the next scan; or if it is a label map and not the first, as the labels.
  Stage& add(Volume volume, ScanKind kind = ScanKind::Angiogram);
  /// Space-separated KEY=VALUE pairs.
  Stage& set(std::string_view pairs);
  Stage& look(const glm::dvec3& eyeRas, const glm::dvec3& targetRas = glm::dvec3(0.0));

  const Volume& volume() const;
  std::vector<View> views() const { return screenRig(scene, size, {size.x}).views(); }
  /// One image for each view. Fails the test on any OpenGL error.
  std::vector<Image> drawFrom(std::span<const View> from, FrameStats* stats = nullptr);
  Image draw() { return drawFrom(views()).front(); }

  /// For each point, where the ray from the eye through it shows most; NaN where it shows nothing.
  std::vector<glm::dvec3> pick(std::span<const glm::dvec3> throughRas);

  gl::HeadlessContext context;
  Scene scene;
  glm::ivec2 size;
  std::vector<Prop> props;
  Renderer renderer;
  EyeImages images;
};

/// The names of all modes but "auto", and those that need a lumen, labels or a skull.
std::vector<std::string> modeNames();

/// A float volume along the RAS axes and centred on the origin, with `valueAt(positionRas)`.
Volume volumeOf(const glm::ivec3& size, const glm::dvec3& spacingMm,
                const std::function<double(const glm::dvec3&)>& valueAt);

/// From each node's position, radius and parent.
Tree treeOf(const std::vector<std::pair<glm::dvec4, int>>& nodes);
Tree coronaryTree(double segments);

/// Seeded noise in -1000..3000, mostly dark, on a grid that is uneven, turned and sheared.
Volume obliqueNoise(const glm::ivec3& size, unsigned seed);

/// The sRGB byte, unrounded, for a share of full light.
double encoded(double light);

/// Over all pixels and channels.
int largestDifference(const Image& a, const Image& b);
size_t litPixels(const Image& image);
/// Of the lit pixels, from the top left corner of the image.
glm::dvec2 centroid(const Image& image);

}  // namespace vergence::test
