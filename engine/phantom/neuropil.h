#pragma once

#include "engine/data/volume.h"

namespace vergence {

inline constexpr int kPhantomAxons = 16;

/// An electron micrograph of axons that wind through its sections, among smaller processes.
/// Membranes are dark; there are vesicles, mitochondria and noise.
Volume neuropilPhantom();

/// Where an axon crosses the section at this height: its centre, and the radius of the circle that
/// has the area within the middle of its membrane.
Ball phantomAxon(int axon, double zMm);

}  // namespace vergence
