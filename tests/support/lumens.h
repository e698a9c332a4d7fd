#pragma once

#include "engine/lumen/lumen.h"
#include "tests/support/stage.h"

namespace vergence::test {

/// The balls whose sweep is one tube.
using Tube = std::vector<Ball>;

/// A mask of 1 mm voxels, centred on the origin.
Volume maskOf(const glm::ivec3& size, const std::vector<Tube>& tubes);
void setVoxel(Volume& mask, const glm::dvec3& pointRas, int16_t value);

/// Without the cache. `settings` are space-separated KEY=VALUE pairs.
Lumen lumenOf(const Content& content, std::string_view settings = "");

/// A stage that shows a lumen.
struct LumenStage : Stage {
  explicit LumenStage(Lumen found, const glm::ivec2& pixels = {96, 80});

  const GpuLumen& gpu() const;
  const Lumen& lumen() const { return gpu().lumen(); }
  LumenStage& lookFrom(const Similarity& rasFromSeat);
};

/// Edges that are not met by exactly one edge running the other way.
size_t unmatchedEdges(const Mesh& mesh);

/// From a point to the nearest of the centerline's.
double distanceToPath(const Lumen& lumen, const glm::dvec3& pointRas);

/// Fails the test unless the wall is watertight, and every point outside a gap is inside it.
void expectSound(const Lumen& lumen);

/// Fails the test unless culling changes no pixel of either eye, at seeded poses from the
/// centerline out to the very wall. Returns the share of the triangles that was drawn.
double expectExactCulling(LumenStage& stage, int poses);

}  // namespace vergence::test
