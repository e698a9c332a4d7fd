// One array of Zarr version 2: a folder with a description, and a file for each chunk.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <bit>

#include "engine/data/large/pyramid.h"
#include "engine/io/reading.h"
#include "engine/io/zarr/codecs.h"

namespace vergence::zarr {

/// Null if there is no such file. Throws Error if it is not a JSON object.
nlohmann::json readObject(const std::filesystem::path& path);
void writeFile(const std::filesystem::path& path, std::string_view bytes);

struct Array {
  std::filesystem::path folder;
  std::vector<int64_t> shape;
  std::vector<int64_t> chunks;
  VoxelType type = VoxelType::Uint8;
  Compressor compressor = Compressor::Raw;
  std::endian byteOrder = std::endian::native;
  bool firstAxisFastest = false;
  char separator = '/';
  double fill = 0.0;
};

/// Throws an Error that names its .zarray.
Array readArray(const std::filesystem::path& folder);
/// Makes its folder and its .zarray.
void createArray(const Array& array);
/// Of an array with the axes z, y and x. A chunk that is all zero is left out.
void writeChunk(const Array& array, const glm::ivec3& index, const Voxels& voxels);

/// One volume of an array.
struct Selection {
  std::array<size_t, 3> axes{2, 1, 0};   ///< Which are x, y and z.
  std::vector<int64_t> others{0, 0, 0};  ///< For every axis, the place on it; 0 for those three.

  glm::dvec3 of(std::span<const int64_t> numbers) const {
    return {numbers[axes[0]], numbers[axes[1]], numbers[axes[2]]};
  }
};

/// A chunk that is missing has the fill value. So has one that is damaged, if there is a log to say
/// so in; otherwise that is an Error.
VoxelSource sourceOf(const Array& array, const Selection& selection,
                     std::shared_ptr<ChunkCache> cache, std::shared_ptr<DamageLog> damage);

}  // namespace vergence::zarr
