#pragma once

#include <filesystem>

#include "engine/io/dataset.h"
#include "engine/lumen/path/tracing.h"
#include "engine/lumen/wall.h"

namespace vergence {

/// All that a flight needs. It never changes once it is prepared, so threads may share it.
struct Lumen : Traced {
  Field field;  ///< Once it is on the GPU, only its grid is left here.
  Cells cells;
  Wall wall;
  std::vector<uint8_t> submerged;  ///< For each vertex: 255 if it lay under fluid that was removed.
  double cleansedMl = 0.0;
  double usualRadiusMm = 1.0;
  uint64_t holesClosed = 0;  ///< In a mesh that was given.
  bool fromCt = false;

  LumenOptions options;  ///< What it was prepared with.
  std::string scanId;    ///< The `fingerprint` of what it was prepared from.
};

/// Runs on any thread. With `useCache`, an earlier result is read if there is one, and a new one is
/// kept. Throws an Error about `name` if the content has no lumen, or Cancelled.
Lumen prepareLumen(const Content& content, const LumenOptions& options, bool useCache,
                   std::string_view name, Progress& progress);

/// The centerline's point that a place in the lumen or on its wall lies beside. It is never one in
/// another loop, however near that is.
size_t pointBeside(const Lumen& lumen, const glm::dvec3& pointRas);

inline double distanceAlongMm(const Lumen& lumen, const glm::dvec3& pointRas) {
  return lumen.centerline[pointBeside(lumen, pointRas)].distanceMm;
}

/// Whether distances along the path are from the rectum.
inline bool startsInRectum(const Lumen& lumen) {
  return lumen.anatomy == Anatomy::Colon && lumen.options.startRas.automatic &&
         (lumen.options.endRas.automatic ||
          lumen.centerline.front().ras.z < lumen.centerline.back().ras.z);
}

/// What the user must know before trusting it. Each reads on from the file's name and a colon.
std::vector<std::string> warningsOf(const Lumen& lumen);

}  // namespace vergence
