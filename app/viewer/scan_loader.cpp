#include "app/viewer/scan_loader.h"

#include <algorithm>

namespace vergence {

namespace {

/// Files that went missing together have usually moved together.
void locateParts(Opening& opening, const Part& sought, const Scene& scene) {
  const std::filesystem::path found = opening.request.sources.front();
  std::vector<Part>& parts = opening.load.content.parts;
  parts.clear();
  for (Part part : scene.missing) {
    const std::filesystem::path place =
        part.source == sought.source
            ? found
            : found.parent_path() / std::filesystem::path(part.source).filename();
    std::error_code ignored;
    if (part.source != sought.source &&
        (place == found || !std::filesystem::exists(place, ignored)))
      continue;
    opening.located.push_back(std::exchange(part.source, place.string()));
    parts.push_back(std::move(part));
  }
}

std::optional<LumenRequest> lumenFor(const Opening& opening, const Scene& scene, bool first) {
  using enum OpenRequest::Into;
  const OpenRequest& request = opening.request;
  std::optional<LumenRequest> lumen = lumenRequest(opening.settings.value_or(scene.settings));
  if (!lumen || first) return lumen;
  lumen->alone = request.into == LumenAlone;
  lumen->required = lumen->alone;
  if (request.into == ThisScene ||
      (request.into == SamePlace && request.sources.front() != scene.lumenSource))
    return std::nullopt;
  // Pieces and ends belong to the last scan, and the next may have no lumen at all.
  if (!lumen->alone && !opening.settings) lumen->options = {.cleanse = lumen->options.cleanse};
  return lumen;
}

}  // namespace

Opening openingOf(OpenRequest request, const Scene& scene, bool first,
                  const std::filesystem::path& lookIn) {
  using enum OpenRequest::Into;
  Case content = caseOf(request.sources, request.options, lookIn);
  if (!content.name.empty()) {
    request.into = NewScene;
    request.locates.reset();
  }
  Opening opening{request, {.content = std::move(content), .budget = {}, .tolerant = true}};
  std::vector<Part>& parts = opening.load.content.parts;
  if (!first && (request.mode || !opening.load.content.name.empty())) {
    opening.settings = scene.settings;
    opening.settings->forgetScans();
    opening.settings->volume.mode = request.mode.value_or(Mode::Automatic);
    if (request.mode) opening.settings->lumen.forgetLumen();
    applySettings(opening.load.content, *opening.settings);
  }
  if (request.locates) locateParts(opening, *request.locates, scene);
  const Scan* shown = scene.shownScan();
  if (request.into == SamePlace) {
    const auto same = std::ranges::find(scene.scans, request.sources.front(),
                                        [](const Scan& scan) { return scan.origin.source; });
    const bool isShown = shown != nullptr && shown->origin.source == request.sources.front();
    if (same != scene.scans.end()) {
      parts.front().number = isShown ? shown->number() : same->number();
      parts.front().role = Part::Role::Scan;
    }
  }
  opening.load.besideScans = request.into != NewScene && shown != nullptr;
  // A label map that stood alone gives the objects, once there is another volume.
  if (request.into == ThisScene && shown != nullptr && shown->gpu.volume().labels &&
      !scene.labels && !isModelName(request.sources.front())) {
    parts.insert(parts.begin(), {shown->origin.source, shown->origin.options, Part::Role::Labels});
  }
  opening.load.budget = volumeBudget(opening.settings.value_or(scene.settings));
  opening.load.lumen = lumenFor(opening, scene, first);
  return opening;
}

void ScanLoader::start(Opening opening) {
  cancel();
  opening_ = std::move(opening);
  reading_.emplace_back(
      [request = opening_.load](Progress& progress) { return load(request, progress); });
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
    uploading_ = {opening_, toGpu(std::move(loaded)), std::move(warnings)};
  }
  if (!uploading_) return std::nullopt;
  std::optional<GpuLumen>& lumen = uploading_->data.lumen;
  // Slow frames would otherwise stretch the upload, so each takes what fits in a few milliseconds.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(4);
  do {
    uploaded_ = 1.0;
    for (Scan& scan : uploading_->data.scans) {
      if (uploaded_ == 1.0) uploaded_ = scan.gpu.uploadSome();
    }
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
