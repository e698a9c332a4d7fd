#include "engine/scene/source.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.h"
#include "engine/data/fingerprint.h"
#include "engine/io/output_file.h"
#include "engine/phantom/phantoms.h"
#include "engine/tree/paging.h"

namespace vergence {
namespace {

/// A model in the wrong frame usually lands beside its scan, as does a scan that is not registered.
void warnOfStrays(Loaded& loaded) {
  std::optional<Box> first;
  const auto warnIfApart = [&](const Origin& origin, const Box& box, std::string_view text) {
    if (first && glm::any(glm::greaterThan(glm::max(box.low, first->low),
                                           glm::min(box.high, first->high)))) {
      loaded.warnings.push_back(
          fmt::format("{}: it lies outside {}.", origin.provenance.name, text));
    }
  };
  for (const auto& [origin, content] : loaded.parts) {
    const auto* prepared = std::get_if<PreparedVolume>(&content);
    if (prepared == nullptr) continue;
    if (origin.number == 0)
      warnIfApart(origin, prepared->volume.grid.boundsRas(), "the first scan; register the two");
    if (!first) first = prepared->volume.grid.boundsRas();
  }
  for (const auto& [origin, content] : loaded.parts) {
    if (std::holds_alternative<PreparedVolume>(content)) continue;
    const auto* mesh = std::get_if<Mesh>(&content);
    warnIfApart(
        origin,
        mesh != nullptr ? boundsOf(*mesh)
                        : std::get<SharedTree>(content)->file.pages().front().box(),
        origin.options.lps ? "the scan" : "the scan; if its coordinates are LPS, set open.lps");
  }
}

/// Of values from all over it, so it is quick, and survives a change of format. Cases hold it, so
/// the method must never change.
std::string signatureOf(const Volume& volume) {
  constexpr uint64_t kSamples = 4096;
  const glm::u64vec3 size(volume.grid.size);
  std::string text = fmt::format("{} {} {}", size.x, size.y, size.z);
  for (uint64_t i = 0; i < kSamples; ++i) {
    const uint64_t at = i * 2654435761U % volume.grid.count();
    text += fmt::format(" {:.5g}", volume.valueAt(glm::ivec3(at % size.x, at / size.x % size.y,
                                                             at / size.x / size.y)));
  }
  return fingerprint(text);
}

void sign(Origin& origin, const std::string& signature) {
  if (!origin.signature.empty() && origin.signature != signature)
    origin.provenance.warnings.emplace_back("it is not the scan that the case was saved with");
  origin.signature = signature;
}

std::string stemOf(const Origin& origin) {
  const std::string& title = origin.provenance.title;
  return title.substr(0, title.find('.', 1));
}

void addLabels(Loaded& loaded, Origin origin, const Volume& volume, const VolumeBudget& budget,
               Progress& progress) {
  const std::string& name = origin.provenance.name;
  if (glm::any(glm::greaterThan(volume.grid.size, glm::ivec3(budget.mostPerSide)))) {
    throw Error(name,
                fmt::format("these labels exceed the GPU's {} voxels a side", budget.mostPerSide),
                "Crop them, or open them by themselves");
  }
  Labels labels = labelsOf(volume, name, progress);
  const std::vector<uint8_t>& ids = labels.ids.values;
  sign(origin, fingerprint({reinterpret_cast<const char*>(ids.data()), ids.size()}));
  const std::vector<int> own = labels.numbers;
  for (int& number : std::span(labels.numbers).subspan(1)) {
    if (const auto found = origin.renumbered.find(number); found != origin.renumbered.end())
      number = found->second;
  }
  std::vector<int> numbers = labels.numbers;
  if (loaded.labels) {
    numbers = merge(*loaded.labels, labels, name);
  } else {
    loaded.labels = std::move(labels);
  }
  for (size_t id = 1; id < own.size(); ++id) {
    if (numbers[id] != own[id]) origin.renumbered[own[id]] = numbers[id];
  }
  if (numbers.size() == 2 && !origin.edited) loaded.objectNames[numbers[1]] = stemOf(origin);
  origin.role = Part::Role::Labels;
  loaded.labelOrigins.push_back(std::move(origin));
}

void addScan(Loaded& loaded, Origin origin, Volume volume, const VolumeBudget& budget,
             Progress& progress) {
  sign(origin, signatureOf(volume));
  origin.role = Part::Role::Scan;
  PreparedVolume prepared =
      prepareToFit(std::move(volume), budget, origin.provenance.warnings, progress);
  loaded.parts.emplace_back(std::move(origin), std::move(prepared));
}

Dataset readFile(const std::string& source, const ReadOptions& options, Progress& progress) {
  if (!source.starts_with(kPhantomPrefix)) return readDataset(source, options, progress);
  Dataset phantom{
      generatePhantom(std::string_view(source).substr(kPhantomPrefix.size()), options, progress),
      {}};
  phantom.provenance.name = phantom.provenance.title = source;
  return phantom;
}

/// Returns whether `read` has run to its end. It has not if the part is a case's file that is
/// missing or unreadable, and the request tolerates that.
bool tryPart(const Part& part, const LoadRequest& request, Loaded& loaded,
             const std::function<void()>& read) {
  const bool ofCase = !request.content.name.empty() && part.role != Part::Role::Any;
  try {
    if (std::error_code error; ofCase && !part.source.starts_with(kPhantomPrefix) &&
                               !std::filesystem::exists(part.source, error) && !error) {
      throw Error(part.source, fmt::format("this file of {} is missing", request.content.name),
                  request.tolerant ? "Locate it on the Case page"
                                   : "Put it beside the case, or give its folder with --look-in");
    }
    if (isCaseName(part.source))
      throw Error(part.source, "a case cannot be a part of another", "Name its scans instead");
    read();
    return true;
  } catch (const Error& error) {
    if (!ofCase || !request.tolerant) throw;
    loaded.warnings.emplace_back(error.what());
    loaded.missing.push_back(part);
    return false;
  }
}

/// Edits go by node numbers, which would move the wrong nodes of another tree.
void signTree(Origin& origin, size_t nodes, size_t tips) {
  const std::string signature = fmt::format("{} nodes, {} tips", nodes, tips);
  if (!origin.edits.empty() && !origin.signature.empty() && origin.signature != signature) {
    origin.provenance.warnings.emplace_back(
        "it is not the tree that the case's edits were made in, so they are left out");
    origin.edits.clear();
  }
  origin.signature = signature;
}

void addTree(Loaded& loaded, Origin origin, SharedTree tree) {
  signTree(origin, tree->file.header().nodes, tree->file.header().tips);
  origin.role = Part::Role::Model;
  origin.number = 0;
  loaded.parts.emplace_back(std::move(origin), std::move(tree));
}

/// Label maps give the objects of a scene that has any other volume. If all its volumes are label
/// maps, the first also stands in for a scan.
void addLabelMaps(Loaded& loaded, std::vector<std::pair<Origin, Volume>> maps,
                  const LoadRequest& request, Progress& progress) {
  const bool hasScan =
      request.besideScans ||
      std::ranges::count(loaded.missing, Part::Role::Scan, &Part::role) > 0 ||
      std::ranges::any_of(loaded.parts, [](const auto& part) { return part.second.index() == 0; });
  for (const auto& [origin, volume] : maps) {
    if (hasScan || maps.size() > 1 || origin.role == Part::Role::Labels)
      addLabels(loaded, origin, volume, request.budget, progress);
  }
  if (hasScan || maps.empty()) return;
  maps.front().first.signature.clear();  // It is that of labels.
  addScan(loaded, maps.front().first, std::move(maps.front().second), request.budget, progress);
}

Dataset readShownScan(const std::string& source, const std::filesystem::path& lookIn,
                      Progress& progress) {
  LoadRequest request{caseOf(std::span(&source, 1), {}, lookIn), {}};
  SceneSettings settings;
  applySettings(request.content, settings);
  const std::vector<Part>& parts = request.content.parts;
  const auto shown =
      std::ranges::find(parts, settings.fusion.shownScan.valueOr(-1.0), &Part::number);
  const Part& part = shown != parts.end() ? *shown : parts.front();
  Loaded unused;
  Dataset dataset;
  tryPart(part, request, unused, [&] { dataset = readFile(part.source, part.options, progress); });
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
  }
  return dataset;
}

void addLumen(Loaded& loaded, const std::string& source, const Dataset& dataset,
              const LumenRequest& request, const VolumeBudget& budget, Progress& progress) {
  loaded.lumenSource = source;
  loaded.lumenName = dataset.provenance.name;
  try {
    Lumen lumen = prepareLumen(dataset.content, request.options, request.useCache, loaded.lumenName,
                               progress);
    for (std::string& warning :
         warningsOf(Provenance{loaded.lumenName, "", warningsOf(lumen), 1, {}}))
      loaded.warnings.push_back(std::move(warning));
    const glm::ivec3 reduction = factorsToFit(lumen.field.grid, 2.0, budget);
    loaded.lumen = prepare(std::move(lumen), reduction, progress);
  } catch (const Error& error) {
    if (request.required) throw;
    loaded.warnings.emplace_back(error.what());
  }
}

}  // namespace

std::optional<LumenRequest> lumenRequest(const SceneSettings& settings) {
  if (settings.volume.mode != Mode::Lumen) return std::nullopt;
  return LumenRequest{settings.lumen.finding, settings.lumen.cache};
}

Dataset readSource(const std::string& source, const ReadOptions& options, Progress& progress,
                   const std::filesystem::path& lookIn) {
  return isCaseName(source) ? readShownScan(source, lookIn, progress)
                            : readFile(source, options, progress);
}

std::optional<std::string> saveContent(const std::filesystem::path& path, const Content& content,
                                       Progress& progress) {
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

std::vector<std::string> warningsOf(const Provenance& provenance) {
  std::vector<std::string> sentences;
  sentences.reserve(provenance.warnings.size());
  for (const std::string& warning : provenance.warnings)
    sentences.push_back(fmt::format("{}: {}.", provenance.name, warning));
  return sentences;
}

VolumeBudget volumeBudget(const SceneSettings& settings) {
  return {gl::integer(GL_MAX_3D_TEXTURE_SIZE), 1e6 * settings.gpuMemoryMb};
}

Loaded load(const LoadRequest& request, Progress& progress) {
  const std::vector<Part>& parts = request.content.parts;
  Loaded loaded{.scopePath = request.content.scopePath, .warnings = request.content.warnings};
  std::optional<LumenRequest> lumen = request.lumen;
  const bool lumenIsNamed = std::ranges::any_of(parts, &Part::hasLumen);
  std::vector<std::pair<Origin, Volume>> labelMaps;
  for (const Part& part : parts) {
    Dataset dataset{Tree(), provenanceOf(part.source)};
    SharedTree mapped;
    const auto read = [&] {
      if (isVtree(part.source)) {
        mapped = openVtree(part.source, progress);
        if (part.options.lps) {
          dataset.provenance.warnings.emplace_back(
              "a .vtree is in RAS, so open.lps was ignored; set that when you convert its source");
        }
      } else {
        dataset = readFile(part.source, part.options, progress);
      }
    };
    if (!tryPart(part, request, loaded, read)) continue;
    const bool mayHaveLumen =
        !std::holds_alternative<Tree>(dataset.content) || &part == &parts.back();
    if (lumen && (lumenIsNamed ? part.hasLumen : mayHaveLumen)) {
      addLumen(loaded, part.source, dataset, *lumen, request.budget, progress);
      if (lumen->alone) break;
      lumen.reset();
    }
    Origin origin{part, std::move(dataset.provenance)};
    if (auto* volume = std::get_if<Volume>(&dataset.content)) {
      if (part.role == Part::Role::Labels || (volume->labels && part.role != Part::Role::Scan)) {
        labelMaps.emplace_back(std::move(origin), std::move(*volume));
      } else {
        addScan(loaded, std::move(origin), std::move(*volume), request.budget, progress);
      }
      continue;
    }
    if (const auto* tree = std::get_if<Tree>(&dataset.content)) {
      addTree(loaded, origin, mapped ? mapped : openTree(*tree, origin.provenance.name, progress));
      continue;
    }
    origin.role = Part::Role::Model;
    origin.number = 0;
    loaded.parts.emplace_back(std::move(origin), std::get<Mesh>(std::move(dataset.content)));
  }
  addLabelMaps(loaded, std::move(labelMaps), request, progress);
  const auto addWarnings = [&](const Origin& origin) {
    for (std::string& warning : warningsOf(origin.provenance)) {
      if (std::ranges::count(loaded.warnings, warning) == 0)
        loaded.warnings.push_back(std::move(warning));
    }
  };
  for (const auto& [origin, content] : loaded.parts) addWarnings(origin);
  for (const Origin& origin : loaded.labelOrigins) addWarnings(origin);
  warnOfStrays(loaded);
  return loaded;
}

SceneData toGpu(Loaded loaded) {
  SceneData data{.labelOrigins = std::move(loaded.labelOrigins),
                 .objectNames = std::move(loaded.objectNames),
                 .lumenSource = loaded.lumenSource,
                 .missing = std::move(loaded.missing),
                 .scopePath = std::move(loaded.scopePath)};
  if (loaded.lumen) data.lumen.emplace(std::move(*loaded.lumen), loaded.lumenName);
  if (loaded.labels)
    data.labels.emplace(std::move(*loaded.labels), data.labelOrigins.front().provenance.name);
  for (auto& [origin, content] : loaded.parts) {
    if (auto* prepared = std::get_if<PreparedVolume>(&content)) {
      const Provenance& provenance = origin.provenance;
      std::string description = provenance.title;
      if (!provenance.series.empty()) {
        const Series& series = provenance.series.at(provenance.chosenSeries);
        description = series.modality + " " + series.description;
      }
      const ScanKind kind = guessKind(prepared->volume.grid, prepared->statistics, description);
      data.scans.push_back({origin, GpuVolume(std::move(*prepared), provenance.name), kind});
      continue;
    }
    gl::drainErrors();
    if (const auto* tree = std::get_if<SharedTree>(&content)) {
      data.models.push_back(
          {origin, nullptr, std::make_unique<GpuTree>(*tree), (*tree)->file.pages().front().box()});
    } else {
      const Mesh& mesh = std::get<Mesh>(content);
      data.models.push_back({origin, std::make_unique<GpuMesh>(mesh), nullptr, boundsOf(mesh)});
    }
    if (gl::drainErrors() != GL_NO_ERROR)
      throw Error(origin.provenance.name, "the GPU has no room for it", "Simplify or crop it");
  }
  return data;
}

}  // namespace vergence
