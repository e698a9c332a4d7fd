#include "engine/volume/ray_caster.h"

#include <algorithm>

#include "engine/volume/block_maxima.h"
#include "engine/volume/clipping.h"
#include "engine/volume/sphere_maps.h"

namespace vergence {
namespace {

// The shaders' `binding` qualifiers.
constexpr GLuint kVoxelUnit = 0;
constexpr GLuint kBlockUnit = 1;
constexpr GLuint kTransferUnit = 2;
constexpr GLuint kGeometryColourUnit = 3;
constexpr GLuint kGeometryDepthUnit = 4;

/// Shaders work in RAS millimetres from the volume's centre, which keeps floats precise.
void setSpaces(const gl::Program& program, const RayCast& cast, const View& view) {
  const Grid& grid = cast.volume.volume().grid;
  const Ball ball = grid.boundingBallRas();
  const Similarity rasFromRoom = inverse(cast.roomFromRas);
  const Similarity rasFromEye = rasFromRoom * view.roomFromEye;
  const Similarity rasFromHead = rasFromRoom * cast.roomFromHead;
  const Box bounds = grid.boundsIndex();
  program.set("uTangents", glm::vec4(view.fov.tangents()));
  program.set("uEyeMm", glm::vec3(rasFromEye.translation - ball.centre));
  program.set("uRasFromEye", glm::mat3(glm::mat3_cast(rasFromEye.rotation)));
  program.set("uIndexFromRas", glm::mat3(glm::inverse(glm::dmat3(grid.rasFromIndex))));
  program.set("uCentreIndex", glm::vec3(bounds.centre()));
  program.set("uHalfSizeIndex", glm::vec3(bounds.high - bounds.centre()));
  program.set("uVoxelCount", glm::vec3(grid.size));
  program.set("uNearPlaneMm", kNearPlaneM * rasFromRoom.scale);
  program.set("uHeadMm", glm::vec3(rasFromHead.translation - ball.centre));
  program.set("uHeadForward", glm::vec3(rasFromHead.rotation * glm::dvec3(0, 0, -1)));
  setHeadlight(program, cast.light, ball.centre);
  program.set("uRadiusMm", ball.radius);
  program.set("uSpacingMm", grid.finestSpacingMm());
  // Bounded, so that an absurd spacing cannot keep a GPU in one ray until its driver resets it.
  constexpr double kMostSamples = 32768.0;
  program.set("uStepMm", std::max(grid.finestSpacingMm() / cast.settings.samplingRate,
                                  2.0 * ball.radius / kMostSamples));

  const ClipPlanes clip = clipPlanesOf(cast.settings, grid, rasFromRoom * cast.focusRoom,
                                       rasFromRoom.rotation * glm::dvec3(0, 0, -1));
  std::array<glm::vec4, ClipPlanes::kMost> centred{};
  std::ranges::transform(clip.planes, centred.begin(), [&](const glm::dvec4& plane) {
    return glm::vec4(glm::vec3(plane), glm::dot(plane, glm::dvec4(ball.centre, 1.0)));
  });
  program.set("uClipPlanes", centred);
  program.set("uClipPlaneCount", static_cast<int>(clip.count));
  program.set("uClipNearMm", cast.settings.clip.nearMm);
}

void setModeParameters(const gl::Program& program, const RayCast& cast) {
  const VolumeSettings& settings = cast.settings;
  program.set("uDepthWeight", settings.demip.depthWeight);
  program.set("uFade", settings.demip.fade);
  program.set("uTolerance", settings.demip.tolerance);
  program.set("uDepthMeasure", static_cast<int>(settings.demip.depth));
  program.set("uSphereWeight", settings.sphere.weight);
  program.set("uSpherePoles", sphereMaps()[settings.sphere.map].poles);
  const glm::dquat sphereFromRoom =
      glm::conjugate(roomFromSphere(settings.sphere, cast.roomFromRas));
  program.set("uSphereFromRas",
              glm::mat3(glm::mat3_cast(sphereFromRoom * cast.roomFromRas.rotation)));
  program.set("uDimming", settings.depthMipStrength);
  program.set("uChromaWeight", settings.chromadepthWeight);
  program.set("uThreshold", settings.lmipThreshold);
  program.set("uGamma", settings.midaGamma);
  program.set("uDensity", settings.dvr.density);
  program.set("uShading", static_cast<int>(settings.dvr.shading));
}

void drawCounting(const gl::PixelPass& pass, const gl::Region& target, RayCounts& counts) {
  // Counters for each row, since a whole picture's fetches can overflow 32 bits.
  std::vector<glm::uvec2> rows(static_cast<size_t>(target.origin.y + target.size.y), glm::uvec2(0));
  const std::span<std::byte> bytes = std::as_writable_bytes(std::span(rows));
  const gl::Buffer buffer = gl::makeBuffer(bytes);
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer.name());
  pass.draw();
  glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
  glGetNamedBufferSubData(buffer.name(), 0, static_cast<GLsizeiptr>(bytes.size()), bytes.data());
  for (const glm::uvec2& row : rows) {
    counts.rays += row.x;
    counts.fetches += row.y;
  }
}

}  // namespace

void RayCaster::draw(const RayCast& cast, const View& view, const gl::Target* geometry,
                     const gl::Region& target, RayCounts* counts) {
  const gl::PixelPass& pass = passFor(cast.settings, geometry != nullptr, counts != nullptr);
  setSpaces(pass, cast, view);
  setModeParameters(pass, cast);

  const Statistics& statistics = cast.volume.statistics();
  glm::dvec2 levelRange = cast.settings.window.valueOr(statistics.window);
  if (cast.settings.effectiveMode() == Mode::Dvr) {
    const TransferPreset& preset = presetFor(cast.settings, statistics);
    levelRange = valueRangeOf(preset, levelRange);
    bindTransferTable(preset);
  }
  if (cast.settings.effectiveMode() == Mode::Labels) {
    // Half a unit up, so that rounding cannot lift the background into view.
    levelRange = std::floor(levelRange.x) + glm::dvec2(0.5, 1.5);
    pass.set("uValueAtLevelZero", levelRange.x);
  }
  if (cast.settings.effectiveMode() == Mode::Iso)
    levelRange += (cast.settings.isoLevel - 0.5) * (levelRange.y - levelRange.x);
  pass.set("uLevelFromTexel", glm::vec2(cast.volume.levelFromTexel(levelRange)));
  glBindTextureUnit(kVoxelUnit, cast.volume.voxelTexture());
  glBindTextureUnit(kBlockUnit, cast.volume.blockTexture());
  if (geometry != nullptr) {
    glBindTextureUnit(kGeometryColourUnit, geometry->colour());
    glBindTextureUnit(kGeometryDepthUnit, geometry->depth());
  }

  target.bind();
  if (counts != nullptr) {
    drawCounting(pass, target, *counts);
  } else {
    pass.draw();
  }
}

const gl::PixelPass& RayCaster::passFor(const VolumeSettings& settings, bool overGeometry,
                                        bool counting) {
  const Mode mode = settings.effectiveMode();
  const Variant variant{mode, settings.isAnalytic(), settings.accelerate, overGeometry, counting};
  if (const auto found = passes_.find(variant); found != passes_.end()) return found->second;
  const gl::Defines defines{
      {"MODE", std::string(infoOf(mode).shader)},
      {"SEARCH",
       settings.isAnalytic() ? "raycast/search_analytic.glsl" : "raycast/search_sampled.glsl"},
      {"SKIPPING", settings.accelerate ? "raycast/skipping.glsl" : "raycast/no_skipping.glsl"},
      {"OVER_GEOMETRY", overGeometry ? "1" : "0"},
      {"COUNTING", counting ? "1" : "0"},
      {"BLOCK_CELLS", std::to_string(kBlockCells)},
      {"MOST_CLIP_PLANES", std::to_string(ClipPlanes::kMost)}};
  return passes_.try_emplace(variant, "raycast/main.frag", defines).first->second;
}

void RayCaster::bindTransferTable(const TransferPreset& preset) {
  constexpr GLsizei kEntries = 1024;
  gl::Texture& table = transferTables_[&preset];
  if (table.name() == 0) {
    table = gl::makeTexture(GL_TEXTURE_1D, GL_LINEAR);
    glTextureStorage1D(table.name(), 1, GL_RGBA32F, kEntries);
    glTextureSubImage1D(table.name(), 0, 0, kEntries, GL_RGBA, GL_FLOAT,
                        tabulate(preset, kEntries).data());
  }
  glBindTextureUnit(kTransferUnit, table.name());
}

glm::dquat roomFromSphere(const VolumeSettings::Sphere& sphere, const Similarity& roomFromRas) {
  const glm::dquat turn = rotationFromDegrees(sphere.rotationDegrees);
  if (sphere.anchor == SphereAnchor::Viewer) return turn;
  return roomFromRas.rotation * glm::conjugate(roomFromRasFacingViewer()) * turn;
}

const TransferPreset& presetFor(const VolumeSettings& settings, const Statistics& statistics) {
  if (settings.dvr.preset > 0) return transferPresets()[settings.dvr.preset - 1];
  const std::string_view name = statistics.hounsfield ? "ct-angio" : "angio";
  return *std::ranges::find_if(
      transferPresets(), [&](const TransferPreset& preset) { return preset.option.name == name; });
}

glm::dquat roomFromRasFacingViewer() {
  return glm::conjugate(lookingAlong({0, -1, 0}, {0, 0, 1}));
}

}  // namespace vergence
