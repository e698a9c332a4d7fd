#include "engine/lumen/bookmarks.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/io/mapped_file.h"
#include "engine/io/output_file.h"
#include "engine/io/text/table.h"
#include "engine/io/user_folders.h"

namespace vergence {
namespace {

constexpr int kBookmarksVersion = 1;
constexpr std::string_view kBookmarksFormat = "vergence-bookmarks";

using Stored = nlohmann::ordered_json;

Stored storedPoint(const glm::dvec3& point) {
  return {point.x, point.y, point.z};
}

glm::dvec3 pointFrom(const Stored& stored) {
  const glm::dvec3 point(stored.at(0).get<double>(), stored.at(1).get<double>(),
                         stored.at(2).get<double>());
  return glm::clamp(point, -1e9, 1e9);
}

}  // namespace

std::optional<double> distanceAlongMm(const Lumen& lumen, const Bookmark& bookmark) {
  const WallPoint near = lumen.wall.nearest(bookmark.ras);
  if (near.distanceMm > 0.3 * lumen.usualRadiusMm) return std::nullopt;
  return distanceAlongMm(lumen, near.ras);
}

std::filesystem::path bookmarksPath(const Lumen& lumen) {
  return userFolder(UserFolder::Data) / "bookmarks" / (lumen.scanId + ".json");
}

std::vector<Bookmark> readBookmarks(const std::filesystem::path& path) {
  if (std::error_code error; !std::filesystem::exists(path, error) && !error) return {};
  const MappedFile file(path);
  std::vector<Bookmark> bookmarks;
  try {
    const Stored stored = Stored::parse(file.bytes());
    if (stored.at("format") != kBookmarksFormat ||
        stored.at("version").get<int>() > kBookmarksVersion) {
      throw Error(path.string(), "these bookmarks are in a format that this version does not know",
                  "Open the scan with the version that saved them");
    }
    for (const Stored& entry : stored.at("bookmarks")) {
      Bookmark& bookmark =
          bookmarks.emplace_back(pointFrom(entry.at("ras")), pointFrom(entry.at("eye_ras")));
      if (const Stored note = entry.value("note", Stored()); !note.is_null()) bookmark.note = note;
      if (const Stored ends = entry.value("calliper_ras", Stored()); !ends.is_null())
        bookmark.calliper = {pointFrom(ends.at(0)), pointFrom(ends.at(1))};
    }
  } catch (const Stored::exception& error) {
    throw Error(path.string(), fmt::format("these bookmarks are damaged ({})", error.what()),
                "Mend the file, or move it away to start afresh");
  }
  return bookmarks;
}

void writeBookmarks(const std::filesystem::path& path, std::span<const Bookmark> bookmarks) {
  Stored list = Stored::array();
  for (const Bookmark& bookmark : bookmarks) {
    Stored entry{{"ras", storedPoint(bookmark.ras)},
                 {"eye_ras", storedPoint(bookmark.eyeRas)},
                 {"note", bookmark.note}};
    if (const auto& ends = bookmark.calliper)
      entry["calliper_ras"] = {storedPoint(ends->front()), storedPoint(ends->back())};
    list.push_back(std::move(entry));
  }
  const Stored stored{
      {"format", kBookmarksFormat}, {"version", kBookmarksVersion}, {"bookmarks", list}};
  makePrivateFolder(path.parent_path());
  OutputFile file(path);
  file.write(stored.dump(2, ' ', false, Stored::error_handler_t::replace) + "\n");
  file.sync();
  file.commit();
}

std::string bookmarksCsv(std::span<const Bookmark> bookmarks, const Lumen& lumen) {
  // Without the byte-order mark, Excel would garble any note that is not ASCII.
  const bool plain = std::ranges::all_of(bookmarks, [](const Bookmark& one) {
    return std::ranges::all_of(one.note, [](unsigned char byte) { return byte < 128; });
  });
  std::string text = plain ? "" : "\xEF\xBB\xBF";
  text += "number,x,y,z,distance_mm,size_mm,size_class,note\n";
  for (size_t i = 0; i < bookmarks.size(); ++i) {
    const Bookmark& one = bookmarks[i];
    const std::string size = one.calliper ? fmt::format("{:.2f},{}", lengthMm(*one.calliper),
                                                        sizeClassOf(lengthMm(*one.calliper)))
                                          : ",";
    const std::optional<double> alongMm = distanceAlongMm(lumen, one);
    text +=
        fmt::format("{},{:.2f},{:.2f},{:.2f},{},{},{}\n", i + 1, one.ras.x, one.ras.y, one.ras.z,
                    alongMm ? fmt::format("{:.1f}", *alongMm) : "", size, csvText(one.note));
  }
  return text;
}

}  // namespace vergence
