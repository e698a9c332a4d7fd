#include "engine/scene/source.h"

#include <fmt/format.h>

#include <cmath>

#include "engine/core/error.h"
#include "engine/data/resample.h"
#include "engine/phantom/phantoms.h"

namespace vergence {
namespace {

/// The least reduction that fits. The finest axis goes first, which makes voxels more nearly cubes.
glm::ivec3 factorsToFit(const Grid& grid, double texelBytes, const VolumeBudget& budget) {
  glm::ivec3 factors = (grid.size + budget.mostPerSide - 1) / budget.mostPerSide;
  while (true) {
    const glm::dvec3 size((grid.size + factors - 1) / factors);
    if (size.x * size.y * size.z * texelBytes <= budget.mostBytes) return factors;
    const glm::dvec3 spacing =
        glm::mix(glm::dvec3(HUGE_VAL), grid.spacingMm() * glm::dvec3(factors),
                 glm::greaterThan(size, glm::dvec3(1.0)));
    const int finer = spacing.x <= spacing.y ? 0 : 1;
    ++factors[spacing[finer] <= spacing.z ? finer : 2];
  }
}

PreparedVolume prepareToFit(Volume volume, const VolumeBudget& budget, Provenance& provenance,
                            Progress& progress) {
  // The values need looking at only if it would not fit as floats.
  glm::ivec3 factors = factorsToFit(volume.grid, 4.0, budget);
  if (factors != glm::ivec3(1) && fitsShortTexels(volume, valueRange(volume)))
    factors = factorsToFit(volume.grid, 2.0, budget);
  if (factors != glm::ivec3(1)) {
    const glm::ivec3 was = volume.grid.size;
    volume = downsampled(volume, factors, progress);
    const glm::ivec3 is = volume.grid.size;
    provenance.warnings.push_back(fmt::format(
        "its {}×{}×{} voxels are above the GPU's {} a side or the {:.0f} MB of gpu.memory, so it "
        "is "
        "shown downsampled to {}×{}×{}",
        was.x, was.y, was.z, budget.mostPerSide, budget.mostBytes / 1e6, is.x, is.y, is.z));
  }
  return prepare(std::move(volume), progress);
}

/// A model in the wrong frame usually lands beside its scan.
void warnOfStrays(Loaded& loaded) {
  std::optional<Box> scan;
  for (const auto& [origin, content] : loaded.parts) {
    if (const auto* prepared = std::get_if<PreparedVolume>(&content))
      scan = prepared->volume.grid.boundsRas();
  }
  for (const auto& [origin, content] : loaded.parts) {
    if (!scan || std::holds_alternative<PreparedVolume>(content)) continue;
    const auto* mesh = std::get_if<Mesh>(&content);
    const Box box = mesh != nullptr ? boundsOf(*mesh) : boundsOf(std::get<Tree>(content));
    if (glm::all(glm::lessThanEqual(glm::max(box.low, scan->low), glm::min(box.high, scan->high))))
      continue;
    loaded.warnings.push_back(
        origin.provenance.name +
        ": it lies outside the scan; if its coordinates are LPS, set open.lps.");
  }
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

Dataset readSource(const std::string& source, const ReadOptions& options, Progress& progress) {
  if (!source.starts_with(kPhantomPrefix)) return readDataset(source, options, progress);
  Dataset phantom{generatePhantom(std::string_view(source).substr(kPhantomPrefix.size())), {}};
  phantom.provenance.name = phantom.provenance.title = source;
  return phantom;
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

Loaded loadSources(std::span<const std::string> sources, const ReadOptions& options,
                   const VolumeBudget& budget, std::optional<LumenRequest> lumen,
                   Progress& progress) {
  Loaded loaded;
  bool hasVolume = false;
  for (const std::string& source : sources) {
    if (hasVolume && !isModelName(source)) {
      ++loaded.volumesLeftOut;
      continue;
    }
    Dataset dataset = readSource(source, options, progress);
    if (lumen && (!std::holds_alternative<Tree>(dataset.content) || &source == &sources.back())) {
      addLumen(loaded, source, dataset, *lumen, budget, progress);
      if (lumen->alone) break;
      lumen.reset();
    }
    auto& [origin, content] =
        loaded.parts.emplace_back(Origin{source, options, std::move(dataset.provenance)}, Mesh());
    if (auto* volume = std::get_if<Volume>(&dataset.content)) {
      content = prepareToFit(std::move(*volume), budget, origin.provenance, progress);
      hasVolume = true;
    } else if (auto* tree = std::get_if<Tree>(&dataset.content)) {
      content = std::move(*tree);
    } else {
      content = std::get<Mesh>(std::move(dataset.content));
    }
    for (std::string& warning : warningsOf(origin.provenance))
      loaded.warnings.push_back(std::move(warning));
  }
  warnOfStrays(loaded);
  return loaded;
}

SceneData toGpu(Loaded loaded) {
  SceneData data;
  if (loaded.lumen) data.lumen.emplace(std::move(*loaded.lumen), loaded.lumenName);
  data.lumenSource = loaded.lumenSource;
  for (auto& [origin, content] : loaded.parts) {
    if (auto* volume = std::get_if<PreparedVolume>(&content)) {
      data.volume.emplace(std::move(*volume), origin.provenance.name);
      data.volumeOrigin = origin;
      continue;
    }
    gl::drainErrors();
    if (const auto* tree = std::get_if<Tree>(&content)) {
      data.models.push_back({origin, GpuMesh(*tree), boundsOf(*tree)});
    } else {
      const Mesh& mesh = std::get<Mesh>(content);
      data.models.push_back({origin, GpuMesh(mesh), boundsOf(mesh)});
    }
    if (gl::drainErrors() != GL_NO_ERROR)
      throw Error(origin.provenance.name, "the GPU has no room for it", "Simplify or crop it");
  }
  return data;
}

}  // namespace vergence
