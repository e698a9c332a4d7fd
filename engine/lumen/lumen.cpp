#include "engine/lumen/lumen.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "engine/core/error.h"
#include "engine/data/fingerprint.h"
#include "engine/data/isosurface.h"
#include "engine/lumen/cache.h"

namespace vergence {
namespace {

glm::ivec3 voxelNear(const glm::dmat4& indexFromRas, const glm::dvec3& pointRas) {
  return glm::floor(transformPoint(indexFromRas, pointRas) + 0.5);
}

/// The given shells that bound what is left of the field, turned to face into it.
Mesh shellsAround(const Field& field, std::span<const Shell> shells, uint64_t& holesClosed) {
  const glm::dmat4 indexFromRas = glm::inverse(field.grid.rasFromIndex);
  const double voxelMm = field.grid.finestSpacingMm();
  Mesh wall;
  for (const Shell& shell : shells) {
    const Mesh& mesh = shell.mesh;
    size_t onLumen = 0;
    for (size_t i = 0; i < mesh.positions.size(); ++i) {
      const glm::dvec3 within =
          glm::dvec3(mesh.positions[i]) - 1.5 * voxelMm * glm::dvec3(mesh.normals[i]);
      if (isOpen(field.valueOr(voxelNear(indexFromRas, within), kSolid))) ++onLumen;
    }
    if (5 * onLumen < mesh.positions.size() && shells.size() > 1) continue;
    holesClosed += shell.holesClosed;
    const auto first = static_cast<uint32_t>(wall.positions.size());
    wall.positions.insert(wall.positions.end(), mesh.positions.begin(), mesh.positions.end());
    for (const glm::uvec3& triangle : mesh.triangles) wall.triangles.push_back(triangle + first);
  }
  turnInsideOut(wall);
  return wall;
}

/// A scan's gradient is smoother than its triangles, but means nothing in a fold one voxel thick,
/// where the two disagree.
void preferGradients(Mesh& mesh, const Field& field) {
  const glm::dmat4 indexFromRas = glm::inverse(field.grid.rasFromIndex);
  tbb::parallel_for(size_t{0}, mesh.positions.size(), [&](size_t i) {
    const glm::dvec3 index = transformPoint(indexFromRas, mesh.positions[i]);
    const glm::dvec3 inwards = -slopePerVoxel(field, index, 1.0) * glm::dmat3(indexFromRas);
    if (inwards == glm::dvec3(0.0)) return;
    const glm::vec3 normal(glm::normalize(inwards));
    const float trust = glm::smoothstep(0.5F, 0.85F, glm::dot(normal, mesh.normals[i]));
    mesh.normals[i] = glm::normalize(glm::mix(mesh.normals[i], normal, trust));
  });
}

void noteCleansing(Lumen& lumen, const Candidates& found) {
  const Mesh& mesh = lumen.wall.mesh;
  lumen.submerged.resize(mesh.positions.size());
  if (found.fluid.runs.empty()) return;
  const glm::dmat4 scanFromRas = glm::inverse(found.fluidGrid.rasFromIndex);
  const auto depthMm = static_cast<float>(found.fluidGrid.finestSpacingMm());
  tbb::parallel_for(size_t{0}, mesh.positions.size(), [&](size_t i) {
    for (const float steps : {1.0F, 2.0F}) {
      const glm::vec3 within = mesh.positions[i] + steps * depthMm * mesh.normals[i];
      if (found.fluid.labelAt(voxelNear(scanFromRas, within)) != RunMap::kNone)
        lumen.submerged[i] = 255;
    }
  });
  const glm::ivec3 shift =
      voxelNear(lumen.cells.indexFromRas, glm::dvec3(found.fluidGrid.rasFromIndex[3]));
  found.fluid.forEach([&](const Run& run, int y, int z) {
    for (int x = run.begin; x < run.end; ++x) {
      if (isOpen(lumen.field.valueOr(glm::ivec3(x, y, z) + shift, kSolid))) ++lumen.cleansedMl;
    }
  });
  lumen.cleansedMl *= found.fluidGrid.voxelMm3() / 1000.0;
}

/// Measures a point's radius to the wall itself. Where the lumen is a voxel wide, smoothing may
/// have left the point at the wall or just beyond, and it is moved in.
void settle(PathPoint& point, const Lumen& lumen) {
  if (point.inGap()) return;
  const Wall& wall = lumen.wall;
  const double voxelMm = lumen.field.grid.finestSpacingMm();
  WallPoint near = wall.nearest(point.ras);
  if (near.distanceMm < 0.2 * voxelMm || (near.distanceMm < voxelMm && !wall.encloses(point.ras))) {
    const glm::dvec3 inwards =
        glm::normalize(doubleArea(wall.mesh, wall.mesh.triangles[near.triangle]));
    const auto opposite = wall.hit(near.ras + 1e-4 * voxelMm * inwards, inwards);
    if (opposite)
      point.ras = near.ras + inwards * std::min(0.3 * voxelMm, 0.5 * opposite->distanceMm);
    near = wall.nearest(point.ras);
  }
  point.radiusMm = static_cast<float>(std::max(near.distanceMm, 1e-6 * voxelMm));
}

Lumen prepareAfresh(const Content& content, const LumenOptions& options, std::string_view name,
                    Progress& progress) {
  progress.report(0.0, "Finding the lumen");
  if (std::holds_alternative<Tree>(content)) throwNoLumen(name, "a tree has no wall");
  const auto* volume = std::get_if<Volume>(&content);
  Candidates found = volume != nullptr ? candidatesIn(*volume, options, name, progress)
                                       : candidatesIn(std::get<Mesh>(content), name);
  if (volume != nullptr) {
    found.field = trimmed(found.field);
    clearSpecks(found.field);
  }

  progress.report(0.3, "Laying the path");
  Lumen lumen;
  static_cast<Traced&>(lumen) = trace(found, options, name, progress);
  lumen.fromCt = found.fromCt;
  lumen.field = volume != nullptr ? trimmed(found.field) : std::move(found.field);
  found.field = {};

  progress.report(0.6, "Building the wall");
  Mesh mesh = volume != nullptr ? isosurface(lumen.field, kWallLevel)
                                : shellsAround(lumen.field, found.shells, lumen.holesClosed);
  if (mesh.triangles.empty()) throwNoLumen(name, "it is too thin to enclose anything");
  progress.report(0.7, "Dividing it into cells");
  if (volume != nullptr) {
    lumen.cells = divideIntoCells(lumen.field, lumen.centerline, nullptr);
  } else {
    // A shell is kept whole, even where a neck too thin for the voxels cuts a piece off.
    Field enclosed = lumen.field;
    fillInside(enclosed, mesh, 0);
    lumen.cells = divideIntoCells(enclosed, lumen.centerline, &mesh);
  }
  progress.report(0.85);
  lumen.wall = clusteredWall(std::move(mesh), lumen.cells);
  // What is left of a mask's steps, and a CT's noise, would show in the shading.
  computeNormals(lumen.wall.mesh, found.fromMask ? 6 : (volume != nullptr ? 1 : 0));
  if (volume != nullptr && !found.fromMask) preferGradients(lumen.wall.mesh, lumen.field);
  tbb::parallel_for(size_t{0}, lumen.centerline.size(),
                    [&](size_t i) { settle(lumen.centerline[i], lumen); });
  lumen.usualRadiusMm = usualRadiusMm(lumen.centerline);
  noteCleansing(lumen, found);
  return lumen;
}

}  // namespace

Lumen prepareLumen(const Content& content, const LumenOptions& options, bool useCache,
                   std::string_view name, Progress& progress) {
  const auto* volume = std::get_if<Volume>(&content);
  const auto* mesh = std::get_if<Mesh>(&content);
  std::string scanId;
  if (volume != nullptr) scanId = fingerprint(*volume);
  if (mesh != nullptr) scanId = fingerprint(*mesh);
  const LumenCache cache(scanId, volume != nullptr && volume->labels, options);
  std::optional<Lumen> lumen = useCache ? cache.read() : std::nullopt;
  if (!lumen) {
    try {
      lumen = prepareAfresh(content, options, name, progress);
    } catch (const std::bad_alloc&) {
      throw Error(name, "there is too little memory to find its lumen",
                  "Crop it, or close other programs");
    }
    progress.report(0.95);
    if (useCache) cache.write(*lumen);
  }
  lumen->options = options;
  lumen->scanId = scanId;
  return std::move(*lumen);
}

size_t pointBeside(const Lumen& lumen, const glm::dvec3& pointRas) {
  const uint32_t cell = lumen.cells.at(pointRas);
  if (cell >= lumen.cells.count - 1) return pointNear(lumen.centerline, pointRas);
  const auto first = lumen.centerline.begin();
  const auto nearest = std::ranges::min_element(
      first + lumen.cells.firstPoints[cell], first + lumen.cells.firstPoints[cell + 1], {},
      [&](const PathPoint& point) { return glm::distance(glm::dvec3(point.ras), pointRas); });
  return static_cast<size_t>(nearest - first);
}

std::vector<std::string> warningsOf(const Lumen& lumen) {
  std::vector<std::string> warnings;
  for (const Gap& gap : gapsOf(lumen.centerline)) {
    warnings.push_back(fmt::format("the path crosses a gap of {:.0f} mm, {:.0f} mm from its start",
                                   gap.lengthMm(), gap.distanceMm));
  }
  double usedMl = 0.0;
  for (const Piece& piece : lumen.pieces) usedMl += piece.used ? piece.volumeMl : 0.0;
  for (int number = 1; number <= std::ssize(lumen.pieces); ++number) {
    const Piece& piece = lumen.pieces[number - 1];
    if (piece.used || piece.volumeMl < 0.05 * usedMl || lumen.options.dropped.contains(number))
      continue;
    warnings.push_back(fmt::format("piece {}, of {:.3g} ml, is not on the path and is left out",
                                   number, piece.volumeMl));
  }
  if (lumen.holesClosed > 0)
    warnings.push_back(fmt::format("{} opening(s) in its surface were closed", lumen.holesClosed));
  return warnings;
}

}  // namespace vergence
