#pragma once

#include "engine/lumen/lumen.h"
#include "engine/lumen/polyp.h"

namespace vergence {

/// It holds only places in the patient, so it stays true however the lumen is prepared.
struct Bookmark {
  glm::dvec3 ras{0.0};
  glm::dvec3 eyeRas{0.0};  ///< Where it was seen from.
  std::optional<Calliper> calliper{};
  std::string note{};
};

/// Along the path; nothing if it is not on this lumen, as on a piece that has been dropped.
std::optional<double> distanceAlongMm(const Lumen& lumen, const Bookmark& bookmark);

/// Where the user's bookmarks in this lumen's scan are kept, whatever that file is called.
std::filesystem::path bookmarksPath(const Lumen& lumen);

/// None if there is no such file. Throws Error if it is damaged, or from a later version.
std::vector<Bookmark> readBookmarks(const std::filesystem::path& path);
void writeBookmarks(const std::filesystem::path& path, std::span<const Bookmark> bookmarks);

/// A row for each, with its distance along the path and its size.
std::string bookmarksCsv(std::span<const Bookmark> bookmarks, const Lumen& lumen);

}  // namespace vergence
