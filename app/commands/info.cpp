#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <numeric>

#include "app/commands/picture_options.h"
#include "app/commands/report.h"
#include "engine/core/error.h"
#include "engine/phantom/phantoms.h"
#include "engine/scene/source.h"

namespace vergence {
namespace {

Json describeVolume(const Volume& volume, const Statistics& statistics) {
  const double padding = volume.valueOf(volume.padding.value_or(0.0));
  return {{"size", listOf(volume.grid.size)},
          {"spacing", listOf(volume.grid.spacingMm())},
          {"ras_from_index", rowsOf(volume.grid.rasFromIndex)},
          {"type", nameOf(typeOf(volume.voxels))},
          {"range",
           {volume.padding ? std::min(padding, statistics.range.x) : statistics.range.x,
            statistics.range.y}},
          {"padding", volume.padding ? Json(padding) : Json()},
          {"window", listOf(statistics.window)},
          {"label_map", volume.labels}};
}

Json describeContent(const Volume& volume) {
  return describeVolume(volume, measure(volume));
}

/// A small one is read, for its exact range and to find any damage.
Json describeStore(Dataset& dataset, const Pyramid& store, Progress& progress) {
  constexpr double kSmallBytes = 500e6;
  const bool small = store.finest().bytes() <= kSmallBytes;
  if (small) readRest(dataset, progress);
  Json report = small ? describeContent(std::get<Volume>(dataset.content))
                      : describeVolume(store.header, statisticsOf(store));
  if (!small && !store.summary.range)
    dataset.provenance.warnings.emplace_back("its range is that of a few of its chunks");
  std::ranges::move(store.damage->take(), std::back_inserter(dataset.provenance.damage));
  for (const PyramidLevel& level : store.levels)
    report["levels"].push_back(listOf(level.source.size));
  return report;
}

Json describeContent(const Mesh& mesh) {
  const Box box = boundsOf(mesh);
  return {{"vertices", mesh.positions.size()},
          {"triangles", mesh.triangles.size()},
          {"bounds", {listOf(box.low), listOf(box.high)}}};
}

Json describeContent(const Tree& tree) {
  const Box box = boundsOf(tree);
  const auto [thinnest, thickest] = std::ranges::minmax(tree.radii);
  Json columns = Json::array();
  for (const TreeColumn& column : tree.columns) columns.push_back(column.name);
  return {{"nodes", tree.parents.size()},
          {"segments", tree.parents.size() - rootCount(tree)},
          {"roots", rootCount(tree)},
          {"total_length", totalLength(tree)},
          {"radius_range", {thinnest, thickest}},
          {"bounds", {listOf(box.low), listOf(box.high)}},
          {"columns", columns},
          {"description", tree.description}};
}

Json describeSegment(const Tree& tree, const std::string& name, double node, Progress& progress) {
  const EditedTree paged(openTree(tree, name, progress));
  const std::optional<SegmentFacts> facts =
      measureSegment(paged, static_cast<uint32_t>(node) - 1, progress);
  if (!facts) {
    throw UsageError(name, fmt::format("it has no node {}", node),
                     fmt::format("Set tree.picked to one from 1 to {}", tree.parents.size()));
  }
  const vtree::Segment& segment = facts->segment;
  Json values = Json::object();
  for (size_t i = 0; i < tree.columns.size(); ++i) values[tree.columns[i].name] = facts->values[i];
  return {{"node", segment.row + 1},
          {"parent", facts->parentRow ? Json(*facts->parentRow + 1) : Json()},
          {"position", listOf(glm::vec3(segment.end))},
          {"length", facts->length},
          {"diameters", {2.0 * segment.start.w, 2.0 * segment.end.w}},
          {"volume", facts->volume},
          {"surface_area", facts->surfaceArea},
          {"order", segment.order},
          {"path_length", facts->pathLength},
          {"path_segments", facts->pathSegments},
          {"segments_beyond", facts->segmentsBelow},
          {"finest_beyond", facts->thinnestRowBelow + 1},
          {"values", values}};
}

Json describeSeries(const Provenance& provenance, bool json) {
  Json list = Json::array();
  for (const Series& series : provenance.series) {
    const bool opened = list.size() == provenance.chosenSeries;
    if (json) {
      list.push_back({{"index", list.size() + 1},
                      {"modality", series.modality},
                      {"description", series.description},
                      {"series_number", series.number},
                      {"size", listOf(series.size)},
                      {"opened", opened}});
    } else {
      list.push_back(fmt::format("{} {}: {} {}×{}×{} {}", opened ? '*' : ' ', list.size() + 1,
                                 series.modality, series.size.x, series.size.y, series.size.z,
                                 series.description));
    }
  }
  return list;
}

Json describeCase(const PictureOptions& options) {
  SceneSettings scene;
  ViewerSettings viewer;
  const Case content = applyCaseAndSettings(options, scene, viewer);
  Json report{{"kind", "case"},
              {"scans", Json::array()},
              {"labels", Json::array()},
              {"models", Json::array()},
              {"missing", Json::array()}};
  for (const Part& part : content.parts) {
    report[std::array{"", "scans", "labels", "models"}.at(static_cast<size_t>(part.role))]
        .push_back(part.source);
    if (std::error_code ignored;
        !part.source.starts_with(kPhantomPrefix) && !std::filesystem::exists(part.source, ignored))
      report["missing"].push_back(part.source);
  }
  report["traces"] =
      std::accumulate(content.parts.begin(), content.parts.end(), size_t{0},
                      [](size_t sum, const Part& part) { return sum + part.traces.size(); });
  report["scope_path_seconds"] = content.scopePath.empty() ? 0.0 : content.scopePath.back().seconds;
  report["warnings"] = content.warnings;
  return report;
}

}  // namespace

void runInfo(const PictureOptions& options, bool json) {
  if (isCaseName(options.sources.at(0))) {
    printReport(describeCase(options), json);
    return;
  }
  Progress progress;
  SceneSettings scene;
  ViewerSettings viewer;
  applySettings(options, declare(scene, viewer));
  Dataset dataset =
      readSource(options.sources.at(0), viewer.reading, progress, {}, {.stores = true});
  Json report{{"kind", kindOf(dataset.content)}};
  const std::optional<Pyramid> store = dataset.unread;
  report.update(store ? describeStore(dataset, *store, progress)
                      : std::visit([](const auto& content) { return describeContent(content); },
                                   dataset.content));
  if (std::holds_alternative<Volume>(dataset.content)) {
    report["frames"] = dataset.provenance.frames;
    report["series"] = describeSeries(dataset.provenance, json);
  }
  if (const auto* tree = std::get_if<Tree>(&dataset.content);
      tree != nullptr && scene.tree.picked > 0.0) {
    report["segment"] =
        describeSegment(*tree, dataset.provenance.name, scene.tree.picked, progress);
  }
  report["warnings"] = dataset.provenance.warnings;
  for (const std::string& message : dataset.provenance.damage)
    report["warnings"].push_back(message);
  printReport(report, json);
}

}  // namespace vergence
