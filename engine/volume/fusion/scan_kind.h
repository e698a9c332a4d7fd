#pragma once

#include "engine/data/statistics.h"

namespace vergence {

enum class ScanKind : uint8_t { Automatic, Ct, Mr, Angiogram, Pet, Fmri, Em };

/// From its values and voxels, helped by the words of `description`: its name, and what its header
/// calls it. Never `Automatic`.
ScanKind guessKind(const Grid& grid, const Statistics& statistics, std::string_view description);

/// The window that this kind's preset is fitted to, and that slices are shown in.
glm::dvec2 usualWindow(ScanKind kind, const Statistics& statistics);

std::string_view usualPreset(ScanKind kind);

}  // namespace vergence
