#pragma once

#include <map>
#include <tuple>

#include "engine/core/view.h"
#include "engine/gl/program.h"
#include "engine/gl/target.h"
#include "engine/volume/gpu_volume.h"
#include "engine/volume/headlight.h"
#include "engine/volume/transfer_function.h"
#include "engine/volume/volume_settings.h"

namespace vergence {

struct RayCounts {
  uint64_t rays = 0;     ///< Those that meet the volume.
  uint64_t fetches = 0;  ///< Of voxels and of block maxima.
};

/// What all the views of one frame share.
struct RayCast {
  const GpuVolume& volume;
  const VolumeSettings& settings;
  Similarity roomFromRas;
  Similarity roomFromHead;
  glm::dvec3 focusRoom;  ///< The point looked at.
  Headlight light{};
};

/// The one ray caster. Each combination of mode, search and skipping is assembled from the parts
/// in shaders/ when it is first used.
class RayCaster {
 public:
  /// Fills `target` with the volume in front of `geometry`, if there is any: rays stop at its
  /// depth, and where its alpha is 1 it is left uncovered. Asking for `counts` waits for the GPU.
  void draw(const RayCast& cast, const View& view, const gl::Target* geometry,
            const gl::Region& target, RayCounts* counts);

 private:
  using Variant = std::tuple<Mode, bool, bool, bool, bool>;

  const gl::PixelPass& passFor(const VolumeSettings& settings, bool overGeometry, bool counting);
  void bindTransferTable(const TransferPreset& preset);

  std::map<Variant, gl::PixelPass> passes_;
  std::map<const TransferPreset*, gl::Texture> transferTables_;
};

/// The orientation of the colour sphere, whose +z is its front.
glm::dquat roomFromSphere(const VolumeSettings::Sphere& sphere, const Similarity& roomFromRas);

/// The preset that DVR uses for this scan.
const TransferPreset& presetFor(const VolumeSettings& settings, const Statistics& statistics);

/// How the patient stands when they face the viewer.
glm::dquat roomFromRasFacingViewer();

}  // namespace vergence
