// From the names that a user gives to what a scene shows.
#pragma once

#include "engine/scene/source_files.h"
#include "engine/volume/budget.h"

namespace vergence {

/// For the current OpenGL context.
VolumeBudget volumeBudget(const SceneSettings& settings);

/// Asks for the lumen of the part that had one, or else of the first that is a volume or a mesh.
struct LumenRequest {
  LumenOptions options;
  bool useCache = true;
  bool required = true;  ///< Otherwise a source with no lumen only gets a warning.
  bool alone = false;    ///< The source itself is in the scene already.
};

/// What the mode calls for, if anything.
std::optional<LumenRequest> lumenRequest(const SceneSettings& settings);

struct LoadRequest {
  Case content;
  VolumeBudget budget;
  std::optional<LumenRequest> lumen{};
  /// The scene has scans already, so that a label map gives objects rather than standing alone.
  bool besideScans = false;
  /// A case's file that cannot be read is then listed as missing, and the rest opens.
  bool tolerant = false;
};

using SharedTree = std::shared_ptr<const OpenTree>;

/// Data that needs only uploading.
struct Loaded {
  std::vector<std::pair<Origin, std::variant<PreparedVolume, Mesh, SharedTree>>> parts{};
  std::optional<Labels> labels{};
  std::vector<Origin> labelOrigins{};
  std::map<int, std::string> objectNames{};
  std::optional<PreparedLumen> lumen{};
  std::string lumenSource{};
  std::string lumenName{};
  std::vector<Part> missing{};
  ScopePath scopePath;
  std::vector<std::string> warnings;
};

/// Runs on any thread. Throws Error if any source cannot be read.
Loaded load(const LoadRequest& request, Progress& progress);

/// Uploads the meshes and labels. The voxels of the scans and the lumen are still to be
/// uploaded.
SceneData toGpu(Loaded loaded);

}  // namespace vergence
