#pragma once

#include "engine/io/voxel_data.h"

namespace vergence {

bool isNrrd(std::string_view start);

/// NRRD with an attached or a detached header.
Volume readNrrd(Reading& reading);

/// Whether writing waits until all is on the disk, as for what could not be made again.
enum class Durability : uint8_t { Cached, Synced };

/// Gzip-compressed, in LPS. NRRD has no slope, so that is applied to the voxels.
void writeNrrd(const std::filesystem::path& path, const Volume& volume,
               Durability durability = Durability::Cached);

}  // namespace vergence
