#include "app/viewer/scan_loader.h"

#include <fmt/format.h>

namespace vergence {

void ScanLoader::start(const OpenRequest& request, const VolumeBudget& budget,
                       const std::optional<LumenRequest>& lumen) {
  cancel();
  request_ = request;
  reading_.emplace_back([request, budget, lumen](Progress& progress) {
    return loadSources(request.sources, request.options, budget, lumen, progress);
  });
}

void ScanLoader::cancel() {
  for (Job<Loaded>& job : reading_) job.cancel();
  abandoned_.splice(abandoned_.end(), reading_);
  uploading_.reset();
}

std::optional<Opened> ScanLoader::advance() {
  abandoned_.remove_if([](const Job<Loaded>& job) { return job.finished(); });
  if (!reading_.empty() && reading_.front().finished()) {
    Loaded loaded = std::exchange(reading_, {}).front().take();
    std::vector<std::string> warnings = loaded.warnings;
    if (loaded.volumesLeftOut > 0) {
      warnings.push_back(
          fmt::format("{} more file(s) were not opened, as one volume is shown at a time.",
                      loaded.volumesLeftOut));
    }
    uploading_ = {request_, toGpu(std::move(loaded)), std::move(warnings)};
  }
  if (!uploading_) return std::nullopt;
  std::optional<GpuVolume>& volume = uploading_->data.volume;
  std::optional<GpuLumen>& lumen = uploading_->data.lumen;
  // Slow frames would otherwise stretch the upload, so each takes what fits in a few milliseconds.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(4);
  do {
    uploaded_ = volume ? volume->uploadSome() : 1.0;
    if (uploaded_ == 1.0 && lumen) uploaded_ = lumen->field().uploadSome();
  } while (uploaded_ < 1.0 && std::chrono::steady_clock::now() < deadline);
  return uploaded_ < 1.0 ? std::nullopt : std::exchange(uploading_, std::nullopt);
}

double ScanLoader::fraction() const {
  constexpr double kReadingShare = 0.8;
  return reading_.empty() ? glm::mix(kReadingShare, 1.0, uploaded_)
                          : kReadingShare * reading_.front().fraction();
}

}  // namespace vergence
