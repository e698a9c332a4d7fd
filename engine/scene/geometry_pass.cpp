#include "engine/scene/geometry_pass.h"

#include <algorithm>

#include "engine/volume/sphere_maps.h"

namespace vergence {

GeometryPass::GeometryPass()
    : samples_(std::min({4, gl::integer(GL_MAX_COLOR_TEXTURE_SAMPLES),
                         gl::integer(GL_MAX_DEPTH_TEXTURE_SAMPLES)})) {
  for (size_t shape = 0; shape < kShapeCount; ++shape) {
    shapes_.emplace_back(vergence::meshOf(static_cast<Shape>(shape)));
  }
  for (int finish = 0; finish <= static_cast<int>(Finish::Picture); ++finish) {
    programs_.emplace_back(
        gl::assembleShader("passes/prop.vert", {}),
        gl::assembleShader("passes/prop.frag", {{"FINISH", std::to_string(finish)}}));
  }
  programs_.emplace_back(gl::assembleShader("passes/tree.vert", {}),
                         gl::assembleShader("passes/prop.frag", {{"FINISH", "LIT"}}));
}

const gl::Target& GeometryPass::draw(const Scene& scene, std::span<const Prop> props,
                                     const View& view, const Similarity& roomFromHead,
                                     const glm::ivec2& size) {
  const SceneSettings& settings = scene.settings;
  resolved_.resize({size, true});
  if (settings.antialias) multisampled_.resize({size, true, samples_});
  const gl::Target& canvas = settings.antialias ? multisampled_ : resolved_;
  canvas.region().bind();
  gl::resetState();
  glClearColor(0.0F, 0.0F, 0.0F, 0.0F);
  glClearDepth(0.0);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_GEQUAL);

  eyeFromRoom_ = toMatrix(inverse(view.roomFromEye));
  headRoom_ = roomFromHead.translation;
  for (const gl::Program& program : programs_) {
    program.set("uClipFromEye",
                glm::mat4(clipFromEye(
                    view.fov, scene.surfaceToDraw() != nullptr ? kWallNearM : kNearPlaneM)));
    program.set("uSpherePoles", sphereMaps()[settings.volume.sphere.map].poles);
  }
  const glm::dvec4 side = view.fov.tangents();
  programs_.back().set("uLeastAngle", 0.6 * (side.w - side.y) / size.y);

  std::optional<WallView> wall;
  if (const GpuLumen* lumen = scene.surfaceToDraw()) {
    wall_.draw(wall.emplace(*lumen, settings.lumen, settings.volume.accelerate,
                            inverse(scene.roomFromRas) * view.roomFromEye, view.fov,
                            scene.headlight(roomFromHead)),
               canvas);
  }
  const glm::dmat4 roomFromRas = toMatrix(scene.roomFromRas);
  for (const Model& model : scene.models) {
    if (scene.shows(model))
      drawProp({.roomFromLocal = roomFromRas, .colour = model.colour}, model.mesh);
  }
  if (wall && settings.lumen.track) wall_.track(*wall, canvas);
  for (Prop mark : scene.showsLumen() ? std::span(scene.marks) : std::span<const Prop>()) {
    mark.roomFromLocal = roomFromRas * mark.roomFromLocal;
    drawProp(mark, meshOf(mark));
  }
  if (wall && settings.lumen.showCells) wall_.outlineRectangles();
  // Where a lumen narrows, its wall must not swallow the hands and the panel.
  if (wall && !props.empty()) glClear(GL_DEPTH_BUFFER_BIT);
  for (Prop prop : props) {
    prop.uncovered = prop.uncovered || scene.showsLumen();
    drawProp(prop, meshOf(prop));
  }

  if (settings.antialias) {
    glBlitNamedFramebuffer(canvas.region().framebuffer, resolved_.region().framebuffer, 0, 0,
                           size.x, size.y, 0, 0, size.x, size.y,
                           GL_COLOR_BUFFER_BIT | (wall ? 0 : GL_DEPTH_BUFFER_BIT), GL_NEAREST);
  }
  return resolved_;
}

void GeometryPass::drawProp(const Prop& prop, const GpuMesh& mesh) const {
  const gl::Program& program =
      mesh.isTree() ? programs_.back() : programs_[static_cast<size_t>(prop.finish)];
  program.set("uEyeFromLocal", glm::mat4(eyeFromRoom_ * prop.roomFromLocal));
  program.set("uHeadLocal", glm::vec3(transformPoint(glm::inverse(prop.roomFromLocal), headRoom_)));
  program.set("uColour", glm::vec4(prop.colour, prop.uncovered ? 1.0F : 0.0F));
  program.set("uSphereFromLocal", glm::mat3(glm::mat3_cast(prop.sphereFromLocal)));
  program.use();
  if (prop.finish == Finish::Picture) glBindTextureUnit(0, prop.picture);
  mesh.draw();
}

TriangleCounts GeometryPass::count(const Scene& scene, std::span<const Prop> props) const {
  TriangleCounts counts(0);
  for (const Prop& prop : props) counts += meshOf(prop).triangles();
  for (const Model& model : scene.models) counts += scene.shows(model) ? model.mesh.triangles() : 0;
  if (const GpuLumen* lumen = scene.surfaceToDraw())
    counts += TriangleCounts(wall_.trianglesDrawn(), lumen->lumen().wall.mesh.triangles.size());
  return counts;
}

}  // namespace vergence
