#include "engine/lumen/find/ct.h"

#include <tbb/parallel_for.h>

namespace vergence {
namespace {

/// A fold thinner than a voxel never reaches tissue's value, but is a ridge with gas on both sides.
bool isThinWall(const Ct& ct, const glm::ivec3& at) {
  constexpr int kLeastRise = 200;
  const int value = ct[at];
  return std::ranges::any_of(std::span(kFaceNeighbours).first(3), [&](const glm::ivec3& step) {
    const auto along = [&](int steps) { return int{ct.valueOr(at + steps * step, 0)}; };
    return value >= std::max(along(-1), along(1)) &&
           std::max(along(-2), along(2)) < std::min(kGasHu, value - kLeastRise);
  });
}

/// The wall is where the CT is halfway from gas to tissue, but no further than about a voxel and a
/// half from `core`: beyond a thin wall there may be other gas.
Field wallAround(const Ct& ct, const Raster<uint8_t>& core) {
  constexpr float kOpenFromNearness = 0.28F * kSolid;
  constexpr uint8_t kJustSolid = kWallLevel + 16;
  Field field = blurred(core, 2);
  const glm::ivec3 size = ct.grid.size;
  tbb::parallel_for(0, size.z, [&](int z) {
    forEachIndex({0, 0, z}, {size.x - 1, size.y - 1, z}, [&](const glm::ivec3& at) {
      const size_t i = ct.grid.offset(at);
      const uint8_t nearness = std::exchange(field.values[i], kSolid);
      if (nearness == 0) return;
      uint8_t value = fieldValue(1.0F + (static_cast<float>(ct.values[i]) / 1000.0F));
      if (core.values[i] != 0) {
        value = std::min<uint8_t>(value, kWallLevel - 16);
      } else {
        value =
            std::max(value, fieldValue(1.0F - (static_cast<float>(nearness) / kOpenFromNearness)));
        if (isOpen(value) && isThinWall(ct, at)) value = kJustSolid;
      }
      field.values[i] = value;
    });
  });
  return field;
}

}  // namespace

Candidates candidatesInCt(const Volume& volume, const LumenOptions& options, std::string_view name,
                          Progress& progress) {
  const Ct ct = uprightRaster<int16_t>(volume, [](float value) {
    return static_cast<int16_t>(value > -1024.0F ? std::min(value, 4000.0F) : -1024.0F);
  });
  progress.report(0.05);
  const Gas gas = findGas(ct);
  progress.report(0.1);
  const size_t bowel = gas.voxelsOf(Gas::Kind::Bowel);
  const bool chest =
      options.anatomy == Anatomy::Automatic && gas.voxelsOf(Gas::Kind::Lung) > 3 * bowel;
  if (chest || options.anatomy == Anatomy::Airways) {
    if (const auto airways = findAirways(ct, gas))
      return {.field = wallAround(ct, *airways), .anatomy = Anatomy::Airways, .fromCt = true};
    if (!chest) throwNoLumen(name, "no trachea was found in it");
  }
  if (bowel == 0) throwNoLumen(name, "the body in it holds no gas outside the lungs");

  Raster<uint8_t> core(ct.grid);
  fillRuns(core, gas.runs, kSolid, [&](uint32_t label) { return gas.is(Gas::Kind::Bowel, label); });
  Candidates found{.field = wallAround(ct, core), .fromCt = true, .fluidGrid = ct.grid};
  if (options.cleanse) {
    progress.report(0.2, "Removing fluid");
    found.fluid = removeFluid(ct, gas, found.field);
  }
  return found;
}

}  // namespace vergence
