#pragma once

#include <functional>

#include "engine/data/tree.h"

namespace vergence {

inline constexpr double kBloodViscosityPaS = 3e-3;
inline constexpr double kInletMmHg = 100.0;
inline constexpr double kOutletMmHg = 30.0;

/// Poiseuille's, for a tube that tapers evenly; in mmHg for each ml/min.
double resistanceOf(double lengthMm, double fromRadiusMm, double toRadiusMm);

/// Solves the steady flow from the roots to the tips, and adds the columns "flow", through each
/// segment, and "pressure", at its far end. `beyondTip(radiusMm)` is the resistance from a tip to
/// the outlet.
void addBloodFlow(Tree& tree, const std::function<double(double)>& beyondTip);

}  // namespace vergence
