#pragma once

#include <list>
#include <optional>

#include "engine/scene/source.h"

namespace vergence {

struct OpenRequest {
  enum class Into : uint8_t {
    NewScene,
    ThisScene,
    /// In place of what came from the same source, keeping the view: another series or frame.
    SamePlace,
    /// Only its lumen, as the rest is there already.
    LumenAlone
  };

  std::vector<std::string> sources;
  ReadOptions options{};
  Into into = Into::NewScene;
  std::optional<Part> locates{};  ///< The missing part of a case that the source is.
  std::optional<Mode> mode{};     ///< To show a new scene in, with the rest as for a case.
};

/// What a request comes to, apart from the data.
struct Opening {
  OpenRequest request;
  LoadRequest load;
  std::optional<SceneSettings> settings{};  ///< A case's.
  std::vector<std::string> located{};       ///< The sources of missing parts that it replaces.
};

/// Reads any case among the sources, but no data. `first` is for the program's first scene, whose
/// settings are final. Throws Error.
Opening openingOf(OpenRequest request, const Scene& scene, bool first,
                  const std::filesystem::path& lookIn = {});

struct Opened : Opening {
  SceneData data;
  std::vector<std::string> warnings;
};

/// Opens files without holding up frames: they are read on another thread, then each scan is
/// uploaded a little in each frame. The scene is not touched until all is whole.
class ScanLoader {
 public:
  /// Replaces any load under way.
  void start(Opening opening);
  void cancel();

  /// Call once a frame. Returns the data when it is ready; throws Error if it cannot be opened.
  std::optional<Opened> advance();

  bool busy() const { return !reading_.empty() || uploading_.has_value(); }
  double fraction() const;
  const char* activity() const {
    return reading_.empty() ? "Opening" : reading_.front().activity();
  }

 private:
  Opening opening_;
  std::list<Job<Loaded>> reading_;    // none or one
  std::list<Job<Loaded>> abandoned_;  // kept until they stop, as joining could block a frame
  std::optional<Opened> uploading_;
  double uploaded_ = 0.0;
};

}  // namespace vergence
