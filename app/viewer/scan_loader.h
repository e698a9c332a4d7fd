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
};

struct Opened {
  OpenRequest request;
  SceneData data;
  std::vector<std::string> warnings;
};

/// Opens files without holding up frames: they are read on another thread, then a volume is
/// uploaded a little in each frame. The scene is not touched until all is whole.
class ScanLoader {
 public:
  /// Replaces any load under way.
  void start(const OpenRequest& request, const VolumeBudget& budget,
             const std::optional<LumenRequest>& lumen);
  void cancel();

  /// Call once a frame. Returns the data when it is ready; throws Error if it cannot be opened.
  std::optional<Opened> advance();

  bool busy() const { return !reading_.empty() || uploading_.has_value(); }
  double fraction() const;
  const char* activity() const {
    return reading_.empty() ? "Opening" : reading_.front().activity();
  }

 private:
  OpenRequest request_;
  std::list<Job<Loaded>> reading_;    // none or one
  std::list<Job<Loaded>> abandoned_;  // kept until they stop, as joining could block a frame
  std::optional<Opened> uploading_;
  double uploaded_ = 0.0;
};

}  // namespace vergence
