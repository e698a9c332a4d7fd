#include "engine/io/dicom/voxels.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <limits>

#include "engine/data/statistics.h"
#include "engine/io/dicom/pixels.h"

namespace vergence::dicom {
namespace {

/// Copies a slice out of its frame, keeping only the stored bits: the others may hold an overlay.
template <class T>
void cutOut(const Slice& slice, std::string_view frame, std::span<T> out) {
  const Image& image = *slice.image;
  const auto width = static_cast<size_t>(image.series.size.x);
  for (size_t row = 0; row < out.size() / width; ++row) {
    const size_t first = ((row + slice.corner.y) * image.frameSize.x) + slice.corner.x;
    std::memcpy(&out[row * width], &frame[first * sizeof(T)], width * sizeof(T));
  }
  if constexpr (std::is_integral_v<T>) {
    if (image.bitsStored == 8 * sizeof(T)) return;
    const int below = image.highBit + 1 - image.bitsStored;
    if (below > 0) {
      for (T& pixel : out) pixel = static_cast<T>(pixel >> below);
    }
    const auto mask = static_cast<T>((uint64_t{1} << image.bitsStored) - 1);
    const auto sign =
        static_cast<T>(std::is_signed_v<T> ? uint64_t{1} << (image.bitsStored - 1) : 0);
    for (T& pixel : out) pixel = static_cast<T>(((pixel & mask) ^ sign) - sign);
  }
}

bool isPadding(const Image& image, double stored) {
  return image.padding && stored >= image.padding->x && stored <= image.padding->y;
}

/// With `markPadding`, padding becomes NaN.
void rescaleInto(const Slice& slice, std::string_view frame, bool markPadding,
                 std::span<float> out) {
  Voxels stored = makeVoxels(slice.image->type, out.size());
  std::visit(
      [&]<class T>(std::vector<T>& pixels) {
        cutOut<T>(slice, frame, pixels);
        std::ranges::transform(pixels, out.begin(), [&](T pixel) {
          const auto number = static_cast<double>(pixel);
          return markPadding && isPadding(*slice.image, number)
                     ? std::numeric_limits<float>::quiet_NaN()
                     : static_cast<float>((number * slice.slope) + slice.intercept);
        });
      },
      stored);
}

/// Gives all padding one stored number, which is below every value: its own if it is, or else the
/// least value. That keeps it from ever being the maximum along a ray.
template <class T, class IsPadding>
void settlePadding(Volume& volume, std::vector<T>& voxels, IsPadding padded, std::optional<T> own) {
  const bool ascending = volume.slope > 0.0;
  std::optional<T> darkest;
  bool any = false;
  for (const T voxel : voxels) {
    any = any || padded(voxel);
    if (!padded(voxel) && (!darkest || (voxel < *darkest) == ascending)) darkest = voxel;
  }
  if (!any || !darkest) return;
  const bool staysBelow = own && *own != *darkest && (*own < *darkest) == ascending;
  if (staysBelow) volume.padding = static_cast<double>(*own);
  std::ranges::replace_if(voxels, padded, staysBelow ? *own : *darkest);
}

bool paddingLiesAmongData(const Volume& volume, const Slice& first) {
  const std::optional<glm::dvec2>& stated = first.image->padding;
  if (!stated) return false;
  const glm::dvec2 ends = (valueRange(volume) - first.intercept) / first.slope;
  return std::min(ends.x, ends.y) < stated->x - 0.5 && std::max(ends.x, ends.y) > stated->y + 0.5;
}

void settlePadding(Volume& volume, const Slice& first, bool rescaled) {
  const Image& image = *first.image;
  if (!image.padding) return;
  const double stated = image.padding->x;
  if (rescaled) {
    settlePadding<float>(
        volume, std::get<std::vector<float>>(volume.voxels),
        [](float voxel) { return std::isnan(voxel); },
        static_cast<float>((stated * first.slope) + first.intercept));
    return;
  }
  std::visit(
      [&]<class T>(std::vector<T>& voxels) {
        settlePadding<T>(
            volume, voxels, [&](T voxel) { return isPadding(image, static_cast<double>(voxel)); },
            static_cast<T>(static_cast<int>(stated)));
      },
      volume.voxels);
}

}  // namespace

Volume readSlices(std::span<const Slice> slices, const Grid& grid, Reading& reading) {
  const Slice& first = slices.front();
  const auto scaleOf = [](const Slice& s) {
    return std::tuple(s.image->type, s.slope, s.intercept, s.image->padding);
  };
  const bool rescaled =
      std::ranges::any_of(slices, [&](const Slice& s) { return scaleOf(s) != scaleOf(first); });
  struct Worker {
    Codecs codecs;
    std::unique_ptr<FrameReader> file;
  };
  constexpr int kMostWorkers = 8;
  tbb::task_arena arena(std::min(kMostWorkers, tbb::this_task_arena::max_concurrency()));
  std::vector<Worker> workers(static_cast<size_t>(arena.max_concurrency()));
  if (first.image->compressed) {
    for (Worker& worker : workers) worker.codecs.start();
    // Only decoding proves that a frame is as large as it claims.
    FrameReader(first.image).read(first.frame, workers.front().codecs, reading.progress);
  }
  Volume volume{grid, makeVoxels(rescaled ? VoxelType::Float32 : first.image->type, grid.count()),
                rescaled ? 1.0 : first.slope, rescaled ? 0.0 : first.intercept};

  bool hasPadding = true;
  std::atomic<size_t> done = 0;
  const size_t area = grid.offset({0, 0, 1});
  const auto readSlice = [&](size_t z) {
    reading.progress.report(static_cast<double>(done++) / static_cast<double>(slices.size()));
    const Slice& slice = slices[z];
    Worker& worker = workers.at(static_cast<size_t>(tbb::this_task_arena::current_thread_index()));
    if (!worker.file || &worker.file->image() != slice.image.get()) {
      worker.file = std::make_unique<FrameReader>(slice.image);
    }
    const std::string_view frame = worker.file->read(slice.frame, worker.codecs, reading.progress);
    if (rescaled) {
      rescaleInto(slice, frame, hasPadding,
                  std::span(std::get<std::vector<float>>(volume.voxels)).subspan(z * area, area));
    } else {
      std::visit([&](auto& all) { cutOut(slice, frame, std::span(all).subspan(z * area, area)); },
                 volume.voxels);
    }
  };
  const auto readAll = [&] {
    done = 0;
    arena.execute([&] { tbb::parallel_for(size_t{0}, slices.size(), readSlice); });
  };
  readAll();
  if (paddingLiesAmongData(volume, first)) {
    reading.warn("its stated padding value lies among its data, and is taken as data");
    hasPadding = false;
    if (rescaled) readAll();
  }

  if (first.image->darkIsHigh) {
    volume.slope = -volume.slope;
    volume.intercept = -volume.intercept;
  }
  if (hasPadding) settlePadding(volume, first, rescaled);
  if (first.image->darkIsHigh) {
    const glm::dvec2 negated = valueRange(volume);
    volume.intercept -= negated.x + negated.y;
    reading.warn(
        "it is MONOCHROME1, so its values were reversed within their range, to make bright high");
  }
  return volume;
}

}  // namespace vergence::dicom
