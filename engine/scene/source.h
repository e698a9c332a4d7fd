// From the names that a user gives to what a scene shows.
#pragma once

#include "engine/scene/scene.h"

namespace vergence {

/// Reads a file or folder, or generates the phantom that "demo:NAME" names. Runs on any thread.
Dataset readSource(const std::string& source, const ReadOptions& options, Progress& progress);

/// Whole sentences that name the file.
std::vector<std::string> warningsOf(const Provenance& provenance);

/// What a volume must fit into, or be downsampled.
struct VolumeBudget {
  int mostPerSide = 2048;
  double mostBytes = 0.0;
};

/// For the current OpenGL context.
VolumeBudget volumeBudget(const SceneSettings& settings);

/// Asks for the lumen of the first source that is a volume or a mesh.
struct LumenRequest {
  LumenOptions options;
  bool useCache = true;
  bool required = true;  ///< Otherwise a source with no lumen only gets a warning.
  bool alone = false;    ///< The source itself is in the scene already.
};

/// What the mode calls for, if anything.
std::optional<LumenRequest> lumenRequest(const SceneSettings& settings);

/// Data that needs only uploading.
struct Loaded {
  std::vector<std::pair<Origin, std::variant<PreparedVolume, Mesh, Tree>>> parts;
  std::optional<PreparedLumen> lumen;
  std::string lumenSource;
  std::string lumenName;
  std::vector<std::string> warnings;
  size_t volumesLeftOut = 0;  ///< A scene shows one, so any after the first are not read.
};

/// Runs on any thread. Throws if any source cannot be read.
Loaded loadSources(std::span<const std::string> sources, const ReadOptions& options,
                   const VolumeBudget& budget, std::optional<LumenRequest> lumen,
                   Progress& progress);

/// Uploads the meshes and trees. The voxels of the volume and the lumen are still to be uploaded.
SceneData toGpu(Loaded loaded);

}  // namespace vergence
