#include "engine/io/dataset.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/data/statistics.h"
#include "engine/io/dicom/dicom.h"
#include "engine/io/dicom/elements.h"
#include "engine/io/folders.h"
#include "engine/io/mesh_file.h"
#include "engine/io/metaimage.h"
#include "engine/io/nifti.h"
#include "engine/io/nrrd.h"
#include "engine/io/raw.h"
#include "engine/io/slices/png_slice.h"
#include "engine/io/slices/slice_folder.h"
#include "engine/io/slices/tiff.h"
#include "engine/io/text/decode.h"
#include "engine/io/text/swc.h"
#include "engine/io/text/tree_csv.h"
#include "engine/io/vtk/vtk.h"
#include "engine/io/vtree/file.h"
#include "engine/io/zarr/store.h"

namespace vergence {
namespace {

namespace fs = std::filesystem;

bool endsWithAny(const fs::path& path, std::string_view ends) {
  const std::string name = lowered(path.filename().string());
  return std::ranges::any_of(split(ends, " "),
                             [&](std::string_view end) { return name.ends_with(end); });
}

constexpr std::string_view kMeshEnds = ".stl .obj .ply .gltf .glb";
constexpr std::string_view kSwcEnds = ".swc .eswc";
constexpr std::string_view kTableEnds = ".csv .tsv .txt";

Volume readFolder(Reading& reading, const fs::path& folder) {
  std::vector<fs::path> files = filesIn(folder, kMostNesting, reading.progress);
  std::erase(files, reading.path);  // a DICOMDIR
  if (auto series = dicom::readSeries(reading, files)) return std::move(*series);
  if (auto slices = readSliceFolder(reading)) return std::move(*slices);
  throw Error(reading.path.string(), "this folder holds no DICOM, and no PNG or TIFF slices",
              "Give a folder that does, or a file");
}

Volume readDicomFile(Reading& reading) {
  // A DICOMDIR only lists what is in the folders below it.
  if (lowered(reading.path.filename().string()).starts_with("dicomdir"))
    return readFolder(reading, reading.path.parent_path());
  std::vector<fs::path> files = filesIn(reading.path.parent_path(), 0, reading.progress);
  std::erase_if(files,
                [&](const fs::path& file) { return file.filename() == reading.path.filename(); });
  files.insert(files.begin(), reading.path);
  if (auto series = dicom::readSeries(reading, files)) return std::move(*series);
  throwTruncated(reading.path, "it changed while it was being read");
}

Tree readTextTree(Reading& reading, Tree (*read)(Reading&, std::string_view)) {
  Tree tree = read(reading, decodeText(MappedFile(reading.path).bytes()));
  for (glm::vec3& position : tree.positions)
    position = transformPoint(reading.rasFromUnstated(), position);
  return tree;
}

Content readByKind(Reading& reading) {
  constexpr size_t kSignatureBytes = 4096;
  if (std::error_code ignored; fs::is_directory(reading.path, ignored))
    return readFolder(reading, reading.path);
  const std::string own = InputStream(reading.path).readText(kSignatureBytes);
  if (own.empty()) throwTruncated(reading.path, "it is empty");
  if (dicom::isDicom(own) && !reading.options.raw.given()) return readDicomFile(reading);
  if (isVtree(reading.path)) return vtree::File(reading.path).whole(reading.progress);
  if (endsWithAny(reading.path, kMeshEnds)) return readMesh(reading);
  if (endsWithAny(reading.path, kSwcEnds)) return readTextTree(reading, readSwc);
  if (endsWithAny(reading.path, kTableEnds)) return readTextTree(reading, readTreeCsv);
  if (own.starts_with("# vtk DataFile")) {
    throw Error(reading.path.string(), "this is VTK's legacy format", "Save it as .vtp or .vti");
  }
  if (vtk::isVtkXml(own)) return vtk::read(reading, MappedFile(reading.path).bytes());
  if (reading.options.raw.given()) return readRaw(reading);

  reading.path = niftiPartner(reading.path, ".hdr");
  const Compression compression = detectGzip(reading.path);
  const std::string start = InputStream(reading.path, compression).readText(kSignatureBytes);
  if (isNifti(start)) return readNifti(reading);
  if (compression == Compression::None) {
    if (isNrrd(start)) return readNrrd(reading);
    if (isTiff(start)) return readTiff(reading);
    if (isPng(start)) throwSinglePicture(reading);
    if (isMetaImage(start)) return readMetaImage(reading);
  }
  throw Error(reading.path.string(), "this is not a NIfTI, DICOM or other file that Vergence reads",
              "If it is bare voxels, describe them with --set raw.size=X,Y,Z, --set raw.type=TYPE "
              "and --spacing");
}

/// `sample` stands in for the voxels of a volume that has none.
void applyOptions(const Reading& reading, Volume& volume, const Voxels* sample) {
  const ReadOptions& options = reading.options;
  if (options.frame > static_cast<double>(reading.provenance.frames)) {
    throw Error(reading.provenance.name, "it holds only one volume",
                "Leave open.frame at 1; DICOM has --series instead");
  }
  if (!options.spacingMm.automatic) {
    volume.grid.rasFromIndex =
        glm::scale(volume.grid.rasFromIndex, options.spacingMm.chosen / volume.grid.spacingMm());
  }
  const Volume row = sample != nullptr ? volumeOfSample(*sample, volume) : Volume();
  const Volume& judged = sample != nullptr ? row : volume;
  if (!volume.padding) volume.padding = findCtPadding(judged);
  // DICOM says for itself when it is a segmentation.
  if (!volume.labels && !reading.statesLabels && reading.provenance.series.empty())
    volume.labels = looksLikeLabels(judged);
  if (options.labels != LabelMap::Automatic) volume.labels = options.labels == LabelMap::Yes;
}

[[noreturn]] void throwTooLarge(const Provenance& provenance) {
  throw Error(provenance.name, "it needs more memory than there is",
              "Check that it is whole. A volume that is converted to .ome.zarr is shown without "
              "being read whole");
}

Dataset readOrDefer(Reading& reading) {
  Dataset dataset;
  if (zarr::isStore(reading.path)) {
    dataset.content = dataset.unread.emplace(zarr::openStore(reading)).header;
  } else {
    dataset.content = readByKind(reading);
  }
  auto* volume = std::get_if<Volume>(&dataset.content);
  if (volume == nullptr) return dataset;
  if (const std::optional<VoxelSource>& slices = reading.unread) {
    Pyramid& unread = dataset.unread.emplace();
    unread.levels.push_back({glm::ivec3(0), *slices});
    unread.summary.sample =
        scatteredSample(*slices, {slices->size.x, slices->size.y, 1}, reading.progress);
  }
  applyOptions(reading, *volume, dataset.unread ? &dataset.unread->summary.sample : nullptr);
  if (dataset.unread) dataset.unread->header = *volume;
  return dataset;
}

}  // namespace

Provenance provenanceOf(const fs::path& path) {
  Provenance provenance;
  provenance.name = path.string();
  provenance.title = (path.has_filename() ? path : path.parent_path()).filename().string();
  return provenance;
}

Dataset readDataset(const fs::path& path, const ReadOptions& options, Progress& progress,
                    const Deferral& deferral) {
  Reading reading{path, options, progress, provenanceOf(path), deferral};
  try {
    Dataset dataset = readOrDefer(reading);
    if (options.series > 1 && reading.provenance.series.empty() &&
        std::holds_alternative<Volume>(dataset.content)) {
      reading.warn("it is not DICOM, so --series does nothing");
    }
    dataset.provenance = reading.provenance;
    if (!reading.unread && !deferral.stores) readRest(dataset, progress);
    return dataset;
  } catch (const std::bad_alloc&) {
    throwTooLarge(reading.provenance);
  }
}

void readRest(Dataset& dataset, Progress& progress) {
  if (!dataset.unread) return;
  try {
    dataset.content = dataset.unread->volumeOf(dataset.unread->levels.front(), progress);
  } catch (const std::bad_alloc&) {
    throwTooLarge(dataset.provenance);
  }
  for (std::string& message : dataset.unread->damage->take())
    dataset.provenance.damage.push_back(std::move(message));
  dataset.unread.reset();
}

bool isVtreeName(const fs::path& path) {
  return endsWithAny(path, ".vtree");
}

bool isVtree(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) &&
         (isVtreeName(path) ||
          vtree::hasSignature(InputStream(path).readText(vtree::kSignature.size())));
}

void checkWritable(const fs::path& path) {
  if (zarr::isStoreName(path)) {
    zarr::checkReplaceable(path);
    return;
  }
  if (isNiftiName(path) || endsWithAny(path, ".nrrd .swc .vtree")) return;
  throw UsageError(
      path.string(), "the name does not say which format to write",
      "End it in .nii.gz, .nii, .nrrd or .ome.zarr for a volume, or .swc or .vtree for a tree");
}

void writeContent(const fs::path& path, const Content& content) {
  checkWritable(path);
  const auto* volume = std::get_if<Volume>(&content);
  const auto* tree = std::get_if<Tree>(&content);
  if (volume != nullptr && isNiftiName(path)) {
    writeNifti(path, *volume);
  } else if (volume != nullptr && endsWithAny(path, ".nrrd")) {
    writeNrrd(path, *volume);
  } else if (tree != nullptr && endsWithAny(path, ".swc")) {
    writeSwc(path, *tree);
  } else {
    throw Error(path.string(), fmt::format("this format cannot hold a {}", kindOf(content)),
                "Write volumes as .nii.gz, .nrrd or .ome.zarr, and trees as .swc or .vtree");
  }
}

std::string_view kindOf(const Content& content) {
  return std::array{"volume", "mesh", "tree"}.at(content.index());
}

bool isModelName(const fs::path& path) {
  return endsWithAny(path, kMeshEnds) || endsWithAny(path, kSwcEnds) ||
         endsWithAny(path, kTableEnds) || endsWithAny(path, ".vtp .vtree");
}

bool looksReadable(const fs::path& path) {
  // DICOM files often have no extension, or a UID's last number for one.
  const bool bare = path.extension().string().find_first_not_of(".0123456789") == std::string::npos;
  return bare || isModelName(path) || isNiftiName(path) ||
         endsWithAny(path,
                     ".dcm .ima .hdr .hdr.gz .nrrd .nhdr .mha .mhd .vti .tif .tiff .raw .json");
}

}  // namespace vergence
