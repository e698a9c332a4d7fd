#include "engine/io/slices/slice_folder.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/folders.h"
#include "engine/io/slices/png_slice.h"
#include "engine/io/slices/tiff.h"

namespace vergence {
namespace {

namespace fs = std::filesystem;

/// The last number in a file's name.
std::optional<double> numberIn(const fs::path& path) {
  const std::string stem = path.stem().string();
  const size_t last = stem.find_last_of("0123456789");
  if (last == std::string::npos) return std::nullopt;
  const size_t first = stem.find_last_not_of("0123456789", last) + 1;
  return parseNumber(stem.substr(first, last + 1 - first));
}

void warnOfGaps(const std::vector<fs::path>& files, Reading& reading) {
  const auto stepAt = [&](size_t i) {
    return numberIn(files[i]).value_or(0) - numberIn(files[i - 1]).value_or(0);
  };
  for (size_t i = 2; i < files.size(); ++i) {
    if (stepAt(i) == stepAt(i - 1)) continue;
    const size_t odd = std::abs(stepAt(i)) < std::abs(stepAt(i - 1)) && stepAt(i) > 0 ? i - 1 : i;
    reading.warn(fmt::format(
        "its numbering jumps from {} to {}, so slices may be missing or out of order",
        excerpt(files[odd - 1].filename().string()), excerpt(files[odd].filename().string())));
    return;
  }
}

}  // namespace

std::optional<Volume> readSliceFolder(Reading& reading) {
  std::vector<fs::path> pngs;
  std::vector<fs::path> tiffs;
  for (fs::path& file : filesIn(reading.path, 0, reading.progress)) {
    const std::string extension = lowered(file.extension().string());
    if (extension == ".png") {
      pngs.push_back(std::move(file));
    } else if (extension == ".tif" || extension == ".tiff") {
      tiffs.push_back(std::move(file));
    }
  }
  const bool ofTiffs = tiffs.size() >= pngs.size();
  const std::vector<fs::path>& files = ofTiffs ? tiffs : pngs;
  if (files.empty()) return std::nullopt;
  if (!pngs.empty() && !tiffs.empty())
    reading.warn(fmt::format("its {} files were left out", ofTiffs ? "PNG" : "TIFF"));
  warnOfGaps(files, reading);

  const auto read = [ofTiffs](const fs::path& path) {
    if (!ofTiffs) return readPng(path);
    TiffFile tiff(path);
    if (tiff.pageCount() > 1) {
      throw Error(path.string(), "it is a stack in itself, not one slice of its folder",
                  "Open the file instead");
    }
    return tiff.page(0);
  };
  PictureStack stack(reading, read(files.front()).size, files.size());
  stack.addAll([=](int z) { return std::pair(read(files[z]), files[z]); });
  return ofTiffs ? TiffFile(files.front()).finish(stack, reading) : stack.finish(glm::dvec3(0.0));
}

}  // namespace vergence
