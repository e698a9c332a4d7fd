// Puts the pieces of one tube in order, where fluid or collapse has split it.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/core/space.h"

namespace vergence {

struct ChainPiece {
  std::array<Ball, 2> endsRas;
  double worthMm = 0.0;  ///< What flying through it is worth, against the gaps that this takes.
  bool required = false;
  bool onlyAsBridge = false;  ///< It may join two others, but not be an end.
};

struct ChainStep {
  size_t piece = 0;
  bool reversed = false;
};

/// More than this many are not compared.
inline constexpr size_t kMostChainPieces = 14;

/// The choice, order and directions that are worth most, of all that hold every required piece.
std::vector<ChainStep> bestChain(std::span<const ChainPiece> pieces);

}  // namespace vergence
