#include "engine/volume/ray_space.h"

#include <fmt/format.h>

#include "engine/volume/block_maxima.h"
#include "engine/volume/clipping.h"

namespace vergence {

gl::Defines rayDefines(size_t scans, bool accelerate, bool counting) {
  // Written out, as a loop that a compiler left rolled would hide which scans need what.
  std::string each;
  for (size_t scan = 0; scan < scans; ++scan)
    each += fmt::format("{{ const int scan = {}; statement; }} ", scan);
  return {{"SCANS", std::to_string(scans)},
          {"EACH_SCAN(statement)", each},
          {"SKIPPING", accelerate ? "raycast/skipping.glsl" : "raycast/no_skipping.glsl"},
          {"COUNTING", counting ? "1" : "0"},
          {"BLOCK_CELLS", std::to_string(kBlockCells)},
          {"MOST_CLIP_PLANES", std::to_string(ClipPlanes::kMost)}};
}

// So that an absurd spacing cannot keep a GPU in one ray until its driver resets it.
double boundedStepMm(const Grid& frame, double stepMm) {
  constexpr double kMostSamples = 32768.0;
  return std::max(stepMm, 2.0 * frame.boundingBallRas().radius / kMostSamples);
}

void setRaySpace(const gl::Program& program, const Grid& frame, const Similarity& rasFromEye,
                 double stepMm) {
  const Box bounds = frame.boundsIndex();
  program.set("uEyeMm", glm::vec3(rasFromEye.translation - frame.boundingBallRas().centre));
  program.set("uRasFromEye", glm::mat3(glm::mat3_cast(rasFromEye.rotation)));
  program.set("uIndexFromRas", glm::mat3(glm::inverse(glm::dmat3(frame.rasFromIndex))));
  program.set("uCentreIndex", glm::vec3(bounds.centre()));
  program.set("uHalfSizeIndex", glm::vec3(bounds.high - bounds.centre()));
  program.set("uStepMm", boundedStepMm(frame, stepMm));
}

void bindScan(const gl::Program& program, size_t slot, const GpuVolume& volume,
              const glm::dvec2& window) {
  program.set("uLevelFromTexel", slot, glm::vec2(volume.levelFromTexel(window)));
  program.set("uVoxelCount", slot, glm::vec3(volume.volume().grid.size));
  glBindTextureUnit(unit::kFirstScan + static_cast<GLuint>(slot), volume.voxelTexture());
}

void bindOnlyScan(const gl::Program& program, const GpuVolume& volume, const glm::dvec2& window) {
  bindScan(program, 0, volume, window);
  program.set("uLevelFromBlock", glm::vec2(volume.levelFromTexel(window)));
  glBindTextureUnit(unit::kBlocks, volume.blockTexture());
}

glm::mat4 indexFromMm(const Grid& grid, const glm::dvec3& originRas) {
  return glm::mat4(glm::translate(glm::inverse(grid.rasFromIndex), originRas));
}

}  // namespace vergence
