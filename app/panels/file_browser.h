#pragma once

#include <array>
#include <filesystem>
#include <list>
#include <optional>
#include <string>
#include <vector>

#include "engine/core/job.h"

namespace vergence {

/// Lists folders and scans. It needs no keyboard, so it works by ray and trigger as well.
class FileBrowser {
 public:
  /// Returns the source that the user has just chosen. It starts in the folder of `openSource`.
  std::optional<std::string> draw(const std::string& openSource);
  /// The same, without the phantoms.
  std::optional<std::string> drawFiles(const std::string& openSource);
  bool busy() const { return !listing_.empty(); }

 private:
  struct Entry {
    std::string name;
    bool folder = false;
    bool scan = false;
  };
  struct Listing {
    std::vector<Entry> entries;
    std::string problem;
  };

  static Listing list(const std::filesystem::path& folder, Progress& progress);
  void enter(const std::filesystem::path& folder);
  std::optional<std::string> drawLocation();
  std::optional<std::string> drawEntries();

  std::filesystem::path folder_;
  std::array<char, 4096> typed_{};
  /// A slow share must not hold up frames. The last job is the one wanted.
  std::list<Job<Listing>> listing_;
  Listing shown_;
  bool allFiles_ = false;
};

}  // namespace vergence
