// Finding gas, fluid and airways in a CT.
#pragma once

#include "engine/lumen/find/field.h"

namespace vergence {

/// Upright, in Hounsfield units.
using Ct = Raster<int16_t>;

/// Below this a voxel is surely gas, even beside a wall thinner than a voxel.
inline constexpr int kGasHu = -750;

/// The gas inside the body.
struct Gas {
  enum class Kind : uint8_t { Ignored, Bowel, Lung };

  RunMap runs;
  std::vector<Region> regions;
  std::vector<Kind> kinds;  ///< For each region.

  bool is(Kind kind, uint32_t label) const {
    return label != RunMap::kNone && kinds[label] == kind;
  }
  size_t voxelsOf(Kind kind) const;
};

Gas findGas(const Ct& ct);

/// `kSolid` in the airways that the trachea leads to, and 0 elsewhere. Nothing without a trachea.
std::optional<Raster<uint8_t>> findAirways(const Ct& ct, const Gas& gas);

/// Electronic cleansing: opens `field` in the pools of tagged fluid that lie under the bowel's gas,
/// and between the two. Returns the pools.
RunMap removeFluid(const Ct& ct, const Gas& gas, Field& field);

Candidates candidatesInCt(const Volume& volume, const LumenOptions& options, std::string_view name,
                          Progress& progress);

}  // namespace vergence
