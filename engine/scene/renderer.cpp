#include "engine/scene/renderer.h"

#include "engine/scene/unfolded.h"

namespace vergence {

void Renderer::render(const Scene& scene, std::span<const Prop> props, std::span<const View> views,
                      const glm::ivec2& size, EyeImages& images, FrameStats* stats) {
  images.count = views.size();
  for (size_t eye = 0; eye < views.size(); ++eye) {
    gl::Target& target = images.targets.at(eye);
    target.resize({size});
    drawView(scene, props, views[eye], roomFromHead(views), geometry_, target.region(), stats);
  }
}

void Renderer::renderForScreen(const Scene& scene, std::span<const Prop> props,
                               std::span<const View> views, const glm::ivec2& size,
                               EyeImages& images, FrameStats* stats) {
  if (!scene.showsUnfolded()) {
    render(scene, props, views, size, images, stats);
    return;
  }
  images.count = views.size();
  unfold(scene, roomFromHead(views), size, images.targets.front(), stats);
  if (views.size() < 2) return;
  images.targets.back().resize({size});
  gl::copy(images.left().region(), images.right().region(), GL_COLOR_BUFFER_BIT);
}

void Renderer::unfold(const Scene& scene, const Similarity& roomFromEye, const glm::ivec2& size,
                      gl::Target& target, FrameStats* stats) {
  target.resize({size});
  glClearTexImage(target.colour(), 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  if (!faceGeometry_) faceGeometry_.emplace();
  for (const CubeFace& face : unfoldedFaces(roomFromEye, size)) {
    const gl::Region region{target.region().framebuffer, glm::ivec2(face.pixels), face.origin};
    if (face.pixels > 0)
      drawView(scene, {}, face.view, face.view.roomFromEye, *faceGeometry_, region, stats);
  }
}

void Renderer::drawView(const Scene& scene, std::span<const Prop> props, const View& view,
                        const Similarity& head, GeometryPass& geometry, const gl::Region& target,
                        FrameStats* stats) {
  ++viewsDrawn_;
  if (stats != nullptr) ++stats->views;
  const auto [volume, settings] = scene.volumeToCast();
  const bool hasGeometry = !props.empty() || !scene.models.empty() || scene.showsLumen();
  if (volume == nullptr) {
    geometry.drawInto(scene, props, view, head, target);
  } else {
    const gl::Target* drawn =
        hasGeometry ? &geometry.draw(scene, props, view, head, target.size) : nullptr;
    const RayCast cast{*volume, settings,   scene.roomFromRas,
                       head,    kFocusRoom, scene.headlight(head)};
    rayCaster_.draw(cast, view, drawn, target, stats != nullptr ? &stats->rays : nullptr);
  }
  if (stats != nullptr && hasGeometry) stats->triangles += geometry.count(scene, props);
}

}  // namespace vergence
