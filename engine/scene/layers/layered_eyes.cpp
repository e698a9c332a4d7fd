#include "engine/scene/layers/layered_eyes.h"

namespace vergence {
namespace {

constexpr double kFoveaBand = 0.08;

/// Of a rectangle of the picture, whose sides are in 0..1.
glm::dvec4 tangentsOf(const View& view, const glm::dvec4& sides) {
  const glm::dvec4 all = view.fov.tangents();
  return glm::mix(glm::dvec4(all.x, all.y, all.x, all.y), glm::dvec4(all.z, all.w, all.z, all.w),
                  sides);
}

View partOf(const View& view, const glm::dvec4& sides) {
  const glm::dvec4 angles = glm::atan(tangentsOf(view, sides));
  return {view.roomFromEye, {angles.x, angles.z, angles.y, angles.w}};
}

/// Round the eye's axis, and on whole pixels of a picture of `size`.
glm::dvec4 foveaSidesOf(const View& view, const glm::dvec2& size, const glm::dvec2& foveaSize) {
  const glm::dvec4 all = view.fov.tangents();
  const glm::dvec2 axis = size * glm::dvec2(all) / (glm::dvec2(all) - glm::dvec2(all.z, all.w));
  const glm::dvec2 low =
      glm::clamp(glm::round(axis - 0.5 * foveaSize), glm::dvec2(0.0), size - foveaSize);
  return {low / size, (low + foveaSize) / size};
}

}  // namespace

void LayeredEyes::hide(size_t eye, std::span<const glm::vec2> corners) {
  constexpr int kMaskPixels = 256;
  glm::dvec4& sides = eyes_.at(eye).hiddenSides = glm::dvec4(0.0);
  if (corners.empty()) return;
  for (const glm::dvec2 corner : corners)
    sides = {glm::min(glm::dvec2(sides), corner), glm::max(glm::dvec2(sides.z, sides.w), corner)};
  gl::Target& mask = eyes_.at(eye).hidden;
  mask.resize({glm::ivec2(kMaskPixels)});
  glClearTexImage(mask.colour(), 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  const gl::Program program(gl::assembleShader("passes/hidden_area.vert", {}),
                            gl::assembleShader("passes/white.frag", {}));
  const gl::Buffer buffer = gl::makeBuffer(std::as_bytes(corners));
  const gl::VertexArray layout = gl::makeVertexArray();
  gl::setAttribute(layout, 0, buffer, {2, GL_FLOAT, sizeof(glm::vec2)});
  program.set("uSides", glm::vec4(sides));
  program.use();
  mask.region().bind();
  gl::resetState();
  glBindVertexArray(layout.name());
  glDrawArrays(GL_TRIANGLES, 0, static_cast<GLsizei>(corners.size()));
}

void LayeredEyes::drawScene(Renderer& renderer, const Scene& scene, std::span<const Prop> props,
                            const Views& views, const glm::ivec2& size, const Economy& economy,
                            bool foveated) {
  views_ = views;
  size_ = size;
  finePixels_ = 0;
  const bool casts = castOf(scene, {}, Sight::Viewer).has_value();
  solid_ = !casts && !scene.showsTrees();
  // Triangles would be drawn twice, which costs more than it saves.
  foveated_ = foveated && casts && scene.models.empty();
  const glm::ivec2 dense =
      glm::max(glm::ivec2(glm::ceil(glm::dvec2(size) * economy.resolution)), 1);
  const glm::ivec2 pixels = foveated_ ? (dense + 1) / 2 : dense;
  renderer.askForStrands(scene, views, dense);
  for (size_t i = 0; i < eyes_.size(); ++i) {
    Eye& eye = eyes_.at(i);
    const View& view = views.at(i);
    eye.fine.resize({size, true});
    eye.whole.reserve({size, true});
    eye.whole.reserve({pixels, true});
    Layering layering{roomFromHead(views), eye.spared(), economy.stepScale};
    if (foveated_) {
      eye.foveaSides = foveaSidesOf(view, dense, pixels);
      eye.fovea.reserve({(size + 1) / 2, true});
      eye.fovea.reserve({pixels, true});
      renderer.drawLayer(scene, props, partOf(view, eye.foveaSides), layering, eye.fovea.region());
      const glm::dvec2 margin = (0.5 * kFoveaBand) + (2.0 / glm::dvec2(pixels));
      layering.spared.hole = tangentsOf(view, eye.foveaSides + glm::dvec4(margin, -margin));
    }
    nearM_ = renderer.drawLayer(scene, props, view, layering, eye.whole.region());
  }
  renderer.reserve(size);
}

void LayeredEyes::refine(Renderer& renderer, const Scene& scene, std::span<const Prop> props,
                         int strips) {
  if (isRefined()) return;
  const int rows = std::min((size_.y + strips - 1) / strips, size_.y - finePixels_);
  const glm::dvec2 ends =
      glm::dvec2(finePixels_, finePixels_ + rows) / static_cast<double>(size_.y);
  renderer.askForStrands(scene, views_, size_);
  for (size_t i = 0; i < eyes_.size(); ++i) {
    const Eye& eye = eyes_.at(i);
    renderer.drawLayer(scene, props, partOf(views_.at(i), {0.0, ends.x, 1.0, ends.y}),
                       {roomFromHead(views_), eye.spared()},
                       {eye.fine.region().framebuffer, {size_.x, rows}, {0, finePixels_}});
  }
  finePixels_ += rows;
}

void LayeredEyes::merge(Renderer& renderer, const Scene& scene, std::span<const Prop> props,
                        EyeImages& images) {
  images.count = eyes_.size();
  const gl::PixelPass& pass = merges_.at(foveated_ && !isRefined() ? 1 : 0);
  pass.set("uFoveaBand", kFoveaBand);
  pass.set("uDepthScale", kNearPlaneM / nearM_);
  pass.set("uIsSolid", static_cast<int>(solid_));
  for (size_t i = 0; i < eyes_.size(); ++i) {
    const Eye& eye = eyes_.at(i);
    const gl::Target& sharp =
        props_.drawAlone(scene, props, views_.at(i), roomFromHead(views_), size_);
    renderer.stopwatch().note(gl::Lap::Props);
    const gl::Target& whole = isRefined() ? eye.fine : eye.whole;
    for (GLuint unit = 0; const gl::Target* layer : {&whole, &eye.fovea, &sharp}) {
      glBindTextureUnit(unit++, layer->colour());
      glBindTextureUnit(unit++, layer->depth());
    }
    pass.set("uLayerPixels", glm::vec2(whole.size()));
    pass.set("uFoveaSides", glm::vec4(eye.foveaSides));
    images.targets.at(i).resize({size_, true});
    images.targets.at(i).region().bind();
    pass.drawWithDepth();
    renderer.stopwatch().note(gl::Lap::Merge);
  }
}

}  // namespace vergence
