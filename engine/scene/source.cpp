#include "engine/scene/source.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.h"
#include "engine/data/fingerprint.h"
#include "engine/volume/fusion/large_labels.h"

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
      warnIfApart(origin, prepared->grid().boundsRas(), "the first scan; register the two");
    if (!first) first = prepared->grid().boundsRas();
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

/// A volume in memory, or a store that is too large for that.
using VolumeOrStore = std::variant<Volume, PreparedVolume>;

void addLabels(Loaded& loaded, Origin origin, const VolumeOrStore& map, Progress& progress) {
  const std::string& name = origin.provenance.name;
  const auto* store = std::get_if<PreparedVolume>(&map);
  Labels labels = store != nullptr ? labelsOfStore(*store, name, progress)
                                   : labelsOf(std::get<Volume>(map), name, progress);
  const std::vector<uint8_t>& ids = labels.ids.values;
  if (store == nullptr)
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

void addScan(Loaded& loaded, Origin origin, VolumeOrStore scan, const VolumeBudget& budget,
             Progress& progress) {
  // A signature would take thousands of a store's chunks.
  if (auto* volume = std::get_if<Volume>(&scan)) {
    sign(origin, signatureOf(*volume));
    scan = prepareToFit(std::move(*volume), budget, origin.provenance.name, progress);
  }
  origin.role = Part::Role::Scan;
  loaded.parts.emplace_back(std::move(origin), std::get<PreparedVolume>(std::move(scan)));
}

/// Returns whether `read` has run to its end. It has not if the part is a case's file that is
/// missing or unreadable, and the request tolerates that.
bool tryPart(const Part& part, const LoadRequest& request, Loaded& loaded,
             const std::function<void()>& read) {
  const bool ofCase = !request.content.name.empty() && part.role != Part::Role::Any;
  try {
    checkPart(part, request.content.name,
              request.tolerant ? "Locate it on the Case page" : kLookInRemedy);
    read();
    return true;
  } catch (const Error& error) {
    if (!ofCase || !request.tolerant) throw;
    loaded.warnings.emplace_back(error.what());
    loaded.missing.push_back(part);
    return false;
  }
}

void addTree(Loaded& loaded, Origin origin, SharedTree tree) {
  signTree(origin, tree->file.header().nodes, tree->file.header().tips);
  origin.role = Part::Role::Model;
  origin.number = 0;
  loaded.parts.emplace_back(std::move(origin), std::move(tree));
}

/// Label maps give the objects of a scene that has any other volume. If all its volumes are label
/// maps, the first also stands in for a scan.
void addLabelMaps(Loaded& loaded, std::vector<std::pair<Origin, VolumeOrStore>> maps,
                  const LoadRequest& request, Progress& progress) {
  const bool hasScan =
      request.besideScans ||
      std::ranges::count(loaded.missing, Part::Role::Scan, &Part::role) > 0 ||
      std::ranges::any_of(loaded.parts, [](const auto& part) { return part.second.index() == 0; });
  for (const auto& [origin, volume] : maps) {
    if (hasScan || maps.size() > 1 || origin.role == Part::Role::Labels)
      addLabels(loaded, origin, volume, progress);
  }
  if (loaded.labels && !loaded.labels->detail &&
      !request.budget.holds(loaded.labels->ids.grid, 1.0))
    cutIntoBricks(*loaded.labels);
  if (hasScan || maps.empty()) return;
  maps.front().first.signature.clear();  // It is that of labels.
  addScan(loaded, maps.front().first, std::move(maps.front().second), request.budget, progress);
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

VolumeBudget volumeBudget(const SceneSettings& settings) {
  return {gl::integer(GL_MAX_3D_TEXTURE_SIZE), 1e6 * settings.gpuMemoryMb,
          1e6 * settings.volume.bricks.ramMb};
}

Loaded load(const LoadRequest& request, Progress& progress) {
  const std::vector<Part>& parts = request.content.parts;
  Loaded loaded{.scopePath = request.content.scopePath, .warnings = request.content.warnings};
  std::optional<LumenRequest> lumen = request.lumen;
  const bool lumenIsNamed = std::ranges::any_of(parts, &Part::hasLumen);
  std::vector<std::pair<Origin, VolumeOrStore>> labelMaps;
  for (const Part& part : parts) {
    Dataset dataset{Tree(), provenanceOf(part.source)};
    SharedTree mapped;
    std::optional<PreparedVolume> store;
    const auto read = [&] {
      if (isVtree(part.source)) {
        mapped = openVtree(part.source, progress);
        if (part.options.lps) {
          dataset.provenance.warnings.emplace_back(
              "a .vtree is in RAS, so open.lps was ignored; set that when you convert its source");
        }
      } else {
        dataset = readFile(part.source, part.options, progress,
                           {.stores = true, .cacheBytes = request.budget.cacheBytes});
        if (dataset.unread && !fitsWhole(*dataset.unread, request.budget))
          store = prepareStore(*dataset.unread, request.budget, dataset.provenance.name, progress);
        if (!store) readRest(dataset, progress);
      }
    };
    if (!tryPart(part, request, loaded, read)) continue;
    const bool mayHaveLumen =
        !std::holds_alternative<Tree>(dataset.content) || &part == &parts.back();
    if (lumen && (lumenIsNamed ? part.hasLumen : mayHaveLumen)) {
      readRest(dataset, progress);
      addLumen(loaded, part.source, dataset, *lumen, request.budget, progress);
      if (lumen->alone) break;
      lumen.reset();
    }
    Origin origin{part, std::move(dataset.provenance)};
    if (auto* volume = std::get_if<Volume>(&dataset.content)) {
      const bool isMap =
          part.role == Part::Role::Labels || (volume->labels && part.role != Part::Role::Scan);
      VolumeOrStore voxels = store ? VolumeOrStore(std::move(*store)) : std::move(*volume);
      if (isMap) {
        labelMaps.emplace_back(std::move(origin), std::move(voxels));
      } else {
        addScan(loaded, std::move(origin), std::move(voxels), request.budget, progress);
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
      const ScanKind kind = guessKind(prepared->grid(), prepared->statistics, description);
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
