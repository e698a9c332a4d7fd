// The way in and out for every file format.
#pragma once

#include <variant>

#include "engine/data/large/pyramid.h"
#include "engine/data/mesh.h"
#include "engine/data/tree.h"
#include "engine/io/reading.h"

namespace vergence {

/// In RAS millimetres.
using Content = std::variant<Volume, Mesh, Tree>;

struct Dataset {
  Content content;
  Provenance provenance;
  /// The voxels, if they were deferred. The content is then only its header.
  std::optional<Pyramid> unread{};
};

/// With its names alone.
Provenance provenanceOf(const std::filesystem::path& path);

/// Reads a file or a folder. Formats with a signature are told by it, whatever their name; text
/// and mesh formats by their extension. Throws Error, or Cancelled.
Dataset readDataset(const std::filesystem::path& path, const ReadOptions& options,
                    Progress& progress, const Deferral& deferral = {});
/// Reads any voxels that were deferred.
void readRest(Dataset& dataset, Progress& progress);

bool isVtreeName(const std::filesystem::path& path);
/// By its signature or its name. Such a file need not be read whole; see vtree::File.
bool isVtree(const std::filesystem::path& path);

/// Throws UsageError unless the name ends in .nii, .nii.gz, .nrrd, .zarr, .swc or .vtree.
void checkWritable(const std::filesystem::path& path);

/// Tells the format from the name. Throws Error if that cannot hold this kind of content.
/// A .vtree or a store takes more than this layer knows: see `saveContent`.
void writeContent(const std::filesystem::path& path, const Content& content);

/// "volume", "mesh" or "tree".
std::string_view kindOf(const Content& content);

/// Whether the name is that of a mesh or a tree.
bool isModelName(const std::filesystem::path& path);

/// Whether a file browser should offer this name.
bool looksReadable(const std::filesystem::path& path);

}  // namespace vergence
