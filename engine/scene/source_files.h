// Reading and writing whatever a user can name.
#pragma once

#include "engine/io/zarr/codecs.h"
#include "engine/scene/case_file.h"

namespace vergence {

/// Reads a file or folder, or generates the phantom that "demo:NAME" names. These run on any
/// thread.
Dataset readFile(const std::string& source, const ReadOptions& options, Progress& progress,
                 const Deferral& deferral = {});
/// The same; but of a case, it reads the shown scan, where the case has put it, or else its first
/// model, with any edits.
Dataset readSource(const std::string& source, const ReadOptions& options, Progress& progress,
                   const std::filesystem::path& lookIn = {}, const Deferral& deferral = {});
/// That part of a case.
Part shownPartOf(const Case& content, const SceneSettings& settings);

inline constexpr const char* kLookInRemedy =
    "Put it beside the case, or give its folder with --look-in";
/// Throws an Error if a file of the named case is missing, or is a case.
void checkPart(const Part& part, const std::string& caseName, std::string_view remedy);
/// Drops the edits, with a warning, if they were made in another tree.
void signTree(Origin& origin, size_t nodes, size_t tips);

/// As `writeContent`, but also to a .vtree or a store. Returns what the format loses.
std::optional<std::string> saveContent(const std::filesystem::path& path, const Content& content,
                                       Progress& progress,
                                       zarr::Compressor compressor = zarr::Compressor::Blosc);
/// Only to a store does this go a piece at a time. `range` is as for `typeForValues`.
void saveVoxels(const std::filesystem::path& path, const VoxelSource& voxels, Volume header,
                const glm::dvec2& range, zarr::Compressor compressor, Progress& progress);

/// Whole sentences that name the file.
std::vector<std::string> warningsOf(const Provenance& provenance);

}  // namespace vergence
