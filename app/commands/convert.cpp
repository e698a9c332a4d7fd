// The commands that write one file from another.
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/commands/long_work.h"
#include "app/commands/picture_options.h"
#include "app/commands/report.h"
#include "app/viewer/notices.h"
#include "engine/core/error.h"
#include "engine/data/resample.h"
#include "engine/io/nifti.h"
#include "engine/io/zarr/store.h"
#include "engine/scene/source.h"
#include "kernels/runner.h"

namespace vergence {
namespace {

/// A large volume stays on the disk if it is going to a store, which is written a piece at a time.
Dataset readToRewrite(const PictureOptions& options, const std::string& output,
                      Progress& progress) {
  constexpr double kLargeBytes = 128e6;
  const bool toStore = zarr::isStoreName(output);
  return readSource(
      options.sources.at(0), readOptionsOf(options), progress, options.lookIn,
      {.filesAboveBytes = toStore ? kLargeBytes : HUGE_VAL, .stores = toStore, .whole = true});
}

/// What its type can hold.
glm::dvec2 possibleValues(const Volume& header) {
  const VoxelType type = typeOf(header.voxels);
  const glm::dvec2 ends(header.valueOf(roundedTo(type, -1e30)),
                        header.valueOf(roundedTo(type, 1e30)));
  return {std::min(ends.x, ends.y), std::max(ends.x, ends.y)};
}

glm::dvec2 exactRange(const Pyramid& unread, Progress& progress) {
  if (unread.summary.range) return *unread.summary.range;
  const VoxelSource& source = unread.finest();
  std::optional<glm::dvec2> range;
  for (const VoxelBox& piece :
       tilesOf(source.whole(), source.sequential ? glm::ivec3(source.size.x, source.size.y, 1)
                                                 : glm::ivec3(512, 512, 64))) {
    if (const auto own = valueRange(readInParallel(source, piece, progress), unread.header))
      range = {std::min(own->x, range.value_or(*own).x), std::max(own->y, range.value_or(*own).y)};
  }
  return range.value_or(glm::dvec2(0.0));
}

void printWarnings(const Provenance& provenance) {
  for (const std::string& warning : warningsOf(provenance))
    printNotice({Severity::Warning, warning});
}

void convertDataset(Dataset& dataset, const std::string& output, const WriteOptions& writing,
                    Progress& progress) {
  std::vector<std::string>& warnings = dataset.provenance.warnings;
  if (const std::optional<Pyramid>& unread = dataset.unread) {
    saveVoxels(output, unread->finest(), unread->header, possibleValues(unread->header),
               writing.compressor, progress);
    return;
  }
  auto* volume = std::get_if<Volume>(&dataset.content);
  if (volume != nullptr && isNiftiName(output) && !writing.keepShear &&
      !isRectangular(volume->grid)) {
    *volume = withoutShear(*volume, backgroundOf(*volume), progress);
    warnings.emplace_back(
        "its grid is sheared, as by a tilted gantry, which ITK cannot read from NIfTI; each slice "
        "was shifted onto a straight grid. --keep-shear or .nrrd keeps the voxels as they are");
  }
  if (auto lost = saveContent(output, dataset.content, progress, writing.compressor))
    warnings.push_back(std::move(*lost));
}

/// Returns the seconds that went into filtering, unless it was mingled with reading a store.
std::optional<double> filterDataset(Dataset& dataset, const FilterSettings& settings,
                                    const std::string& output, const WriteOptions& writing,
                                    Progress& progress) {
  const auto* volume = std::get_if<Volume>(&dataset.content);
  if (volume == nullptr) {
    throw Error(dataset.provenance.name,
                fmt::format("it is a {}, which has no voxels to filter", kindOf(dataset.content)),
                "Give a volume");
  }
  if (volume->labels && settings.denoise != Denoising::Median && !settings.measuresEdges()) {
    dataset.provenance.warnings.emplace_back(
        "it looks like a label map, whose numbers this filter blends");
  }
  const std::optional<Pyramid>& unread = dataset.unread;
  // The least value stands in for voxels that have none.
  const bool needsRange =
      settings.needsRange() || volume->padding || typeOf(volume->voxels) >= VoxelType::Float32;
  const glm::dvec2 range = !unread ? valueRange(*volume)
                                   : (needsRange ? exactRange(*unread, progress) : glm::dvec2(0.0));
  Volume header = headerOf(*volume);
  VoxelSource voxels =
      filteredSource(unread ? unread->finest() : sourceOf({std::shared_ptr<void>(), volume}),
                     header, chainOf(settings, range), range);
  // In whole slabs, whose tiles it then spreads over the threads itself.
  voxels.sequential = voxels.sequential || !unread;
  std::atomic<double> seconds = 0.0;
  voxels.read = [&, read = voxels.read](const VoxelBox& box, Progress& watch) {
    const auto began = std::chrono::steady_clock::now();
    Voxels result = read(box, watch);
    seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    return result;
  };
  saveVoxels(output, voxels, header, possibleValues(header), writing.compressor, progress);
  return voxels.sequential ? std::optional<double>(seconds) : std::nullopt;
}

}  // namespace

void runConvert(const PictureOptions& options, const std::string& output,
                const WriteOptions& writing) {
  checkWritable(output);
  checkOutput(options, output, "");
  runWatched(output, [&](Progress& progress) {
    Dataset dataset = readToRewrite(options, output, progress);
    convertDataset(dataset, output, writing, progress);
    if (std::ranges::any_of(options.settings,
                            [](const std::string& one) { return one.starts_with("filter."); })) {
      dataset.provenance.warnings.emplace_back(
          "it was not filtered; the `filter` command does that");
    }
    printWarnings(dataset.provenance);
  });
}

void runFilter(const PictureOptions& options, const std::string& output,
               const WriteOptions& writing, bool json) {
  checkWritable(output);
  checkOutput(options, output, "");
  SceneSettings scene;
  ViewerSettings viewer;
  applyCaseAndSettings(options, scene, viewer);
  const FilterSettings& settings = scene.volume.filter;
  if (settings.denoise == Denoising::None && !settings.measuresEdges()) {
    throw UsageError("filter", "no filter is chosen",
                     "Give --set filter.denoise=gaussian, mean, median, bilateral or diffusion, or "
                     "--set filter.edges=true");
  }
  runWatched(output, [&](Progress& progress) {
    Dataset dataset = readToRewrite(options, output, progress);
    const std::optional<double> seconds =
        filterDataset(dataset, settings, output, writing, progress);
    printWarnings(dataset.provenance);
    kernels::Runner& runner = kernels::Runner::shared();
    if (const auto warning = runner.takeWarning()) printNotice({Severity::Warning, *warning});
    if (json) {
      printReport({{"device", runner.usesDevice() ? "cuda" : "cpu"},
                   {"filter_seconds", seconds ? Json(*seconds) : Json()}},
                  true);
    }
  });
}

}  // namespace vergence
