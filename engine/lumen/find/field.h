// Whatever a lumen is found in, it becomes a field: how much of each voxel is wall.
#pragma once

#include <string>

#include "engine/core/job.h"
#include "engine/data/regions.h"
#include "engine/data/shells.h"
#include "engine/lumen/lumen_settings.h"

namespace vergence {

/// 0 is open and 255 solid. Its axes are upright.
using Field = Raster<uint8_t>;

inline constexpr uint8_t kSolid = 255;
/// Voxels below this are lumen; the wall lies half a step under it.
inline constexpr uint8_t kWallLevel = 128;

inline bool isOpen(uint8_t value) {
  return value < kWallLevel;
}

/// NaN is solid.
inline uint8_t fieldValue(float wallShare) {
  if (!(wallShare < 1.0F)) return kSolid;
  return static_cast<uint8_t>(256.0F * std::max(wallShare, 0.0F));
}

/// A file's lumen, with whatever else looks like one.
struct Candidates {
  Field field;
  Anatomy anatomy = Anatomy::Automatic;  ///< If the values leave no doubt.
  bool fromCt = false;
  bool fromMask = false;
  RunMap fluid{};  ///< Removed, on the grid of the scan made upright.
  Grid fluidGrid{};
  std::vector<Shell> shells{};  ///< If the file is a mesh.
};

/// Each throws an Error about `name` if there can be no lumen in it.
Candidates candidatesIn(const Volume& volume, const LumenOptions& options, std::string_view name,
                        Progress& progress);
Candidates candidatesIn(const Mesh& mesh, std::string_view name);

[[noreturn]] void throwNoLumen(std::string_view name, std::string_view why);

/// Rounds off the steps of a field of 0 and `kSolid`. No voxel changes side, so no polyp, fold or
/// passage that the mask has can vanish.
Field smoothedMask(const Field& mask);

/// Cuts it down to its lumen and a solid margin. It must have some.
Field trimmed(const Field& field);

/// Clears the solid specks that float in the lumen, if they are too small to be a polyp.
void clearSpecks(Field& field);

}  // namespace vergence
