#include "app/commands/lumen_report.h"

#include <nlohmann/json.hpp>

namespace vergence {
namespace {

/// To a thousandth, which is all that floats hold of a place in a patient.
double rounded(double value) {
  return std::round(1000.0 * value) / 1000.0;
}

Json pointJson(const glm::dvec3& point) {
  return {rounded(point.x), rounded(point.y), rounded(point.z)};
}

}  // namespace

Json describeLumen(const Lumen& lumen) {
  const Centerline& centerline = lumen.centerline;
  Json gaps = Json::array();
  for (const Gap& gap : gapsOf(centerline)) {
    gaps.push_back({{"distance_mm", rounded(gap.distanceMm)},
                    {"length_mm", rounded(gap.lengthMm())},
                    {"from", pointJson(gap.fromRas)},
                    {"to", pointJson(gap.toRas)}});
  }
  Json pieces = Json::array();
  for (const Piece& piece : lumen.pieces) {
    pieces.push_back({{"number", pieces.size() + 1},
                      {"used", piece.used},
                      {"volume_ml", rounded(piece.volumeMl)},
                      {"centre", pointJson(piece.centreRas)}});
  }
  return {{"anatomy", optionOf(lumen.anatomy).name},
          {"length_mm", rounded(mainLengthMm(centerline))},
          {"radius_mm", rounded(lumen.usualRadiusMm)},
          {"start", pointJson(centerline.front().ras)},
          {"end", pointJson(centerline[tipOf(centerline, 0)].ras)},
          {"branches", centerline.back().branch + 1},
          {"gaps", gaps},
          {"pieces", pieces},
          {"cleansed_ml", rounded(lumen.cleansedMl)},
          {"cells", lumen.cells.count - 1},
          {"portals", lumen.cells.portals.size()},
          {"triangles_total", lumen.wall.mesh.triangles.size()}};
}

Json describePatches(const Coverage& coverage, const Lumen& lumen) {
  Json list = Json::array();
  for (const Patch& patch : coverage.missed) {
    const glm::dvec3 centre(lumen.wall.mesh.positions[patch.vertex]);
    list.push_back({{"area_mm2", rounded(patch.areaMm2)},
                    {"distance_mm", rounded(distanceAlongMm(lumen, centre))},
                    {"centre", pointJson(centre)},
                    {"eye", pointJson(poseFacing(lumen, patch.vertex).translation)}});
  }
  return list;
}

Json describeBookmarks(std::span<const Bookmark> bookmarks, const Lumen& lumen) {
  Json list = Json::array();
  for (const Bookmark& bookmark : bookmarks) {
    const std::optional<Calliper>& calliper = bookmark.calliper;
    const std::optional<double> alongMm = distanceAlongMm(lumen, bookmark);
    list.push_back({{"point", pointJson(bookmark.ras)},
                    {"distance_mm", alongMm ? Json(rounded(*alongMm)) : Json()},
                    {"size_mm", calliper ? Json(rounded(lengthMm(*calliper))) : Json()},
                    {"size_class", calliper ? Json(sizeClassOf(lengthMm(*calliper))) : Json()},
                    {"note", bookmark.note}});
  }
  return list;
}

void printLumenReport(Json report, bool json) {
  for (const char* key : {"gaps", "pieces", "missed_patches", "bookmarks"}) {
    if (json || !report.contains(key) || !report[key].is_array() || report[key].empty()) continue;
    Json& rows = report[key];
    if (key == std::string_view("missed_patches")) {
      rows = rows.size();
      continue;
    }
    Json headings = Json::array();
    for (const auto& column : rows.front().items()) headings.push_back(column.key());
    rows.insert(rows.begin(), headings);
  }
  printReport(report, json);
}

}  // namespace vergence
