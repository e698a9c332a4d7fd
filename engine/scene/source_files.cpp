#include "engine/scene/source_files.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/io/output_file.h"
#include "engine/io/zarr/store.h"
#include "engine/phantom/phantoms.h"
#include "engine/tree/paging.h"

namespace vergence {

Dataset readFile(const std::string& source, const ReadOptions& options, Progress& progress,
                 const Deferral& deferral) {
  if (!source.starts_with(kPhantomPrefix)) return readDataset(source, options, progress, deferral);
  Dataset phantom{
      generatePhantom(std::string_view(source).substr(kPhantomPrefix.size()), options, progress),
      {}};
  phantom.provenance.name = phantom.provenance.title = source;
  return phantom;
}

Part shownPartOf(const Case& content, const SceneSettings& settings) {
  const auto shown =
      std::ranges::find(content.parts, settings.fusion.shownScan.valueOr(-1.0), &Part::number);
  return shown != content.parts.end() ? *shown : content.parts.front();
}

void checkPart(const Part& part, const std::string& caseName, std::string_view remedy) {
  if (std::error_code error; !caseName.empty() && part.role != Part::Role::Any &&
                             !part.source.starts_with(kPhantomPrefix) &&
                             !std::filesystem::exists(part.source, error) && !error) {
    throw Error(part.source, fmt::format("this file of {} is missing", caseName), remedy);
  }
  if (isCaseName(part.source))
    throw Error(part.source, "a case cannot be a part of another", "Name its scans instead");
}

// Edits go by node numbers, which would move the wrong nodes of another tree.
void signTree(Origin& origin, size_t nodes, size_t tips) {
  const std::string signature = fmt::format("{} nodes, {} tips", nodes, tips);
  if (!origin.edits.empty() && !origin.signature.empty() && origin.signature != signature) {
    origin.provenance.warnings.emplace_back(
        "it is not the tree that the case's edits were made in, so they are left out");
    origin.edits.clear();
  }
  origin.signature = signature;
}

Dataset readSource(const std::string& source, const ReadOptions& options, Progress& progress,
                   const std::filesystem::path& lookIn, const Deferral& deferral) {
  if (!isCaseName(source)) return readFile(source, options, progress, deferral);
  Case content = caseOf(std::span(&source, 1), {}, lookIn);
  SceneSettings settings;
  applySettings(content, settings);
  const Part part = shownPartOf(content, settings);
  checkPart(part, content.name, kLookInRemedy);
  Dataset dataset = readFile(part.source, part.options, progress, deferral);
  if (auto* tree = std::get_if<Tree>(&dataset.content)) {
    Origin origin{part, dataset.provenance};
    signTree(origin, tree->parents.size(), tipCount(*tree));
    applyEdits(*tree, origin.edits);
    dataset.provenance = origin.provenance;
  }
  if (auto* volume = std::get_if<Volume>(&dataset.content)) {
    Grid& grid = volume->grid;
    grid.rasFromIndex =
        toMatrix(settings.fusion.scan(part.number).placement(grid)) * grid.rasFromIndex;
    if (dataset.unread) dataset.unread->header.grid = grid;
  }
  return dataset;
}

std::optional<std::string> saveContent(const std::filesystem::path& path, const Content& content,
                                       Progress& progress, zarr::Compressor compressor) {
  if (const auto* volume = std::get_if<Volume>(&content);
      volume != nullptr && zarr::isStoreName(path)) {
    saveVoxels(path, sourceOf({std::shared_ptr<void>(), volume}), headerOf(*volume),
               {volume->valueOf(backgroundOf(*volume)), valueRange(*volume).y}, compressor,
               progress);
    return std::nullopt;
  }
  const auto* tree = std::get_if<Tree>(&content);
  if (tree != nullptr && isVtreeName(path)) {
    OutputFile file(path);
    file.write(pagedImage(*tree, progress));
    file.commit();
    return std::nullopt;
  }
  writeContent(path, content);
  if (tree == nullptr ||
      (tree->startRadii.empty() && std::ranges::all_of(tree->columns, [](const TreeColumn& one) {
         return one.name == "type" || one.name == "id";
       })))
    return std::nullopt;
  return "SWC keeps one radius for each node, and no further columns; a .vtree keeps all";
}

void saveVoxels(const std::filesystem::path& path, const VoxelSource& voxels, Volume header,
                const glm::dvec2& range, zarr::Compressor compressor, Progress& progress) {
  if (zarr::isStoreName(path)) {
    const VoxelSource values = unscaledSource(voxels, header, range);
    zarr::writeStore(path, values, header, compressor, progress);
    return;
  }
  Dataset whole{header, provenanceOf(path)};
  Pyramid& unread = whole.unread.emplace();
  unread.header = header;
  unread.levels.push_back({glm::ivec3(0), voxels});
  readRest(whole, progress);
  writeContent(path, whole.content);
}

std::vector<std::string> warningsOf(const Provenance& provenance) {
  std::vector<std::string> sentences;
  sentences.reserve(provenance.warnings.size());
  for (const std::string& warning : provenance.warnings)
    sentences.push_back(fmt::format("{}: {}.", provenance.name, warning));
  sentences.insert(sentences.end(), provenance.damage.begin(), provenance.damage.end());
  return sentences;
}

}  // namespace vergence
