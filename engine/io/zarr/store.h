// OME-Zarr 0.4. docs/large-volumes.md says what our own stores add to it.
#pragma once

#include "engine/data/large/pyramid.h"
#include "engine/io/reading.h"
#include "engine/io/zarr/codecs.h"

namespace vergence::zarr {

inline constexpr int kStoreVersion = 1;

/// By its name, or by the files that it has.
bool isStore(const std::filesystem::path& path);
bool isStoreName(const std::filesystem::path& path);

/// The levels that it holds, with little read but its description.
Pyramid openStore(Reading& reading);

/// Throws Error if something is there that `writeStore` would not replace.
void checkReplaceable(const std::filesystem::path& path);

/// A piece at a time, in a folder beside the path, which is then renamed. The source must give the
/// scan's own values.
void writeStore(const std::filesystem::path& path, const VoxelSource& source, const Volume& header,
                Compressor compressor, Progress& progress);

}  // namespace vergence::zarr
