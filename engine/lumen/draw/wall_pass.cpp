#include "engine/lumen/draw/wall_pass.h"

namespace vergence {
namespace {

constexpr int kTilePixels = 8;
constexpr int kGroupSide = 8;
constexpr int kGroupSize = kGroupSide * kGroupSide;

GLuint groupsFor(size_t count) {
  return static_cast<GLuint>((count + kGroupSize - 1) / kGroupSize);
}

/// Shaders work in millimetres from the eye, which keeps floats precise however near the wall is.
void setEye(const gl::Program& program, const WallView& view) {
  const Similarity turnAndScale{.rotation = view.rasFromEye.rotation,
                                .scale = view.rasFromEye.scale};
  program.set("uClipFromOffset",
              glm::mat4(clipFromEye(view.fov, kWallNearM) * toMatrix(inverse(turnAndScale))));
  program.set("uEyeRas", glm::vec3(view.rasFromEye.translation));
}

}  // namespace

void WallPass::draw(const WallView& view, const gl::Target& canvas) {
  constexpr size_t kClustersPerWave = 250;
  constexpr size_t kMostWaves = 4;
  chooseClusters(view, canvas.size());
  if (commands_.empty()) return;
  commandBuffer_.write(std::as_bytes(std::span(commands_)));
  // With no near plane, no wall can be cut open, so nothing shows that portals would leave out.
  glEnable(GL_DEPTH_CLAMP);
  if (inside_) glEnable(GL_CULL_FACE);
  // Each wave after the first costs a look at the depth, which pays only if it has enough to cull.
  const bool byDepth = culled_ && view.settings.depthCulling;
  const size_t waves =
      byDepth ? std::min(1 + (commands_.size() / kClustersPerWave), kMostWaves) : 1;
  for (size_t wave = 0, first = 0; wave < waves; ++wave) {
    const size_t end =
        wave + 1 == waves ? commands_.size() : commands_.size() * (wave + 1) / (waves + 1);
    if (wave > 0) cullByDepth(canvas, first, end, wave == 1);
    drawCommands(view, first, end - first);
    first = end;
  }
  glDisable(GL_CULL_FACE);
  glDisable(GL_DEPTH_CLAMP);
}

void WallPass::chooseClusters(const WallView& view, const glm::ivec2& size) {
  const Lumen& lumen = view.lumen.lumen();
  Similarity rasFromEye = view.rasFromEye;
  rasFromEye.translation = glm::vec3(rasFromEye.translation);  // where the shaders will have it
  inside_ = lumen.wall.encloses(rasFromEye.translation);
  culled_ = inside_ && view.accelerate && lumen.cells.at(rasFromEye.translation) != RunMap::kNone;
  commands_.clear();
  const auto add = [&](const Cluster& cluster, const Aperture& aperture) {
    commands_.push_back({.indices = 3 * cluster.triangles,
                         .firstIndex = 3 * cluster.firstTriangle,
                         .firstVertex = cluster.firstVertex,
                         .vertices = cluster.vertices,
                         .nearestDepth = static_cast<float>(
                             kWallNearM / std::max<double>(aperture.nearestM, kWallNearM)),
                         .rectangle = {aperture.low, aperture.high}});
  };
  if (!culled_) {
    for (const Cluster& cluster : lumen.wall.clusters) add(cluster, {});
    return;
  }
  for (const VisibleCluster& visible : culler_.cull(lumen, rasFromEye, view.fov, size))
    add(lumen.wall.clusters[visible.cluster], visible.aperture);
}

void WallPass::drawCommands(const WallView& view, size_t first, size_t count) {
  const std::pair variant(view.settings.showCells, view.settings.paintMissed);
  if (!surfaces_.contains(variant)) {
    const gl::Defines defines{{"CELLS", variant.first ? "1" : "0"},
                              {"PAINT", variant.second ? "1" : "0"}};
    surfaces_.try_emplace(variant, gl::assembleShader("lumen/wall.vert", defines),
                          gl::assembleShader("lumen/wall.frag", defines));
  }
  const gl::Program& program = surfaces_.at(variant);
  setEye(program, view);
  setHeadlight(program, view.light, view.rasFromEye.translation);
  program.set("uTint", view.settings.tintCleansed ? 1.0 : 0.0);
  program.set("uInside", static_cast<int>(inside_));
  program.use();
  glBindTextureUnit(0, view.lumen.seenTexture());
  glBindVertexArray(view.lumen.layout());
  glBindBuffer(GL_DRAW_INDIRECT_BUFFER, commandBuffer_.name());
  // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer.
  const auto* offset = reinterpret_cast<const void*>(first * sizeof(Command));
  glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_INT, offset, static_cast<GLsizei>(count),
                              sizeof(Command));
}

const gl::Program& WallPass::computeOver(std::string_view file, const gl::Target& canvas) {
  if (!computes_.contains(file)) {
    computes_.try_emplace(file,
                          gl::assembleShader(file, {{"TILE_PIXELS", std::to_string(kTilePixels)},
                                                    {"GROUP_SIDE", std::to_string(kGroupSide)}}));
  }
  const gl::Program& program = computes_.at(file);
  program.use();
  program.set("uPixels", canvas.size());
  glTextureBarrier();  // It is still attached, and may have been drawn to just now.
  glBindTextureUnit(1, canvas.depth());
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, commandBuffer_.name());
  return program;
}

void WallPass::cullByDepth(const gl::Target& canvas, size_t first, size_t end, bool afresh) {
  const glm::ivec2 tiles = (canvas.size() + kTilePixels - 1) / kTilePixels;
  const size_t tileCount = static_cast<size_t>(tiles.x) * tiles.y;
  tileBuffer_.reserve(tileCount * sizeof(float));
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 1, tileBuffer_.name());
  glm::ivec2 low = tiles;
  glm::ivec2 high(0);
  // The first look covers all that the later ones will, so they meet no tile of another frame.
  const size_t last = afresh ? commands_.size() : end;
  for (const Command& command : std::span(commands_).subspan(first, last - first)) {
    low = glm::min(low, glm::ivec2(command.rectangle.x, command.rectangle.y) / kTilePixels);
    high = glm::max(high, glm::ivec2(command.rectangle.z, command.rectangle.w) / kTilePixels);
  }
  const gl::Program& farthest = computeOver("lumen/farthest.comp", canvas);
  farthest.set("uFirstTile", low);
  farthest.set("uAfresh", static_cast<int>(afresh));
  glDispatchCompute(((high.x - low.x) / kGroupSide) + 1, ((high.y - low.y) / kGroupSide) + 1, 1);
  glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);
  computeOver("lumen/hidden.comp", canvas).set("uRange", glm::ivec2(first, end));
  glDispatchCompute(groupsFor(end - first), 1, 1);
  glMemoryBarrier(GL_COMMAND_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT |
                  GL_BUFFER_UPDATE_BARRIER_BIT);
}

void WallPass::track(const WallView& view, const gl::Target& canvas) {
  constexpr size_t kMostGroups = 65535;
  if (!inside_) return;
  const gl::Program& program = computeOver("lumen/seen.comp", canvas);
  setEye(program, view);
  program.set("uNearPlaneMm", kWallNearM * view.rasFromEye.scale);
  setHeadlight(program, view.light, view.rasFromEye.translation);
  program.set("uMmPerM", view.rasFromEye.scale);
  program.set("uSlackMm", 0.5 * view.lumen.lumen().field.grid.finestSpacingMm());
  const glm::dvec4 sides = view.fov.tangents();
  program.set("uPixelRadians", (sides.w - sides.y) / canvas.size().y);
  program.set("uMark", view.settings.paintMissed ? 2 : 1);
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 2, view.lumen.positions());
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 3, view.lumen.normals());
  glBindImageTexture(0, view.lumen.seenTexture(), 0, GL_FALSE, 0, GL_READ_WRITE, GL_R8UI);
  for (size_t first = 0; first < commands_.size(); first += kMostGroups) {
    program.set("uFirst", static_cast<int>(first));
    glDispatchCompute(static_cast<GLuint>(std::min(kMostGroups, commands_.size() - first)), 1, 1);
  }
  glMemoryBarrier(GL_SHADER_IMAGE_ACCESS_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT |
                  GL_BUFFER_UPDATE_BARRIER_BIT);
}

void WallPass::outlineRectangles() const {
  if (!culled_) return;
  glEnable(GL_SCISSOR_TEST);
  glClearColor(1.0F, 0.9F, 0.2F, 0.0F);
  for (const Aperture& aperture : culler_.cellApertures()) {
    if (aperture.empty()) continue;
    const glm::ivec2 low = aperture.low;
    const glm::ivec2 size = aperture.high - low + 1;
    for (const glm::ivec4& side : {glm::ivec4(low, size.x, 1), glm::ivec4(low, 1, size.y),
                                   glm::ivec4(low.x, aperture.high.y, size.x, 1),
                                   glm::ivec4(aperture.high.x, low.y, 1, size.y)}) {
      glScissor(side.x, side.y, side.z, side.w);
      glClear(GL_COLOR_BUFFER_BIT);
    }
  }
  glDisable(GL_SCISSOR_TEST);
}

uint64_t WallPass::trianglesDrawn() const {
  std::vector<Command> issued(commands_.size());
  if (issued.empty()) return 0;
  glGetNamedBufferSubData(commandBuffer_.name(), 0, std::ssize(std::as_bytes(std::span(issued))),
                          issued.data());
  uint64_t sum = 0;
  for (const Command& command : issued) sum += uint64_t{command.instances} * command.indices / 3;
  return sum;
}

}  // namespace vergence
