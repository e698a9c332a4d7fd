#include "app/planning/label_editor.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/scene/looks.h"

namespace vergence {
namespace {

bool anyId(uint8_t /*id*/) {
  return true;
}

}  // namespace

void LabelEditor::forgetIfReplaced() {
  const uint64_t serial = scene_.labels ? scene_.labels->serial() : 0;
  if (std::exchange(serial_, serial) == serial) return;
  undo_.clear();
  redo_.clear();
  strokeIsRemembered_ = false;
  clearMarks();
}

bool LabelEditor::update() {
  forgetIfReplaced();
  if (saving_ && saving_->finished())
    notices_.add(Severity::Note, "Saved " + std::exchange(saving_, nullptr)->take());
  if (job_ && job_->finished()) {
    const LabelEdit edit = std::exchange(job_, nullptr)->take();
    if (jobSerial_ != serial_) return false;
    LabelEdit inverse = apply(edit, [&](uint8_t id) { return id == 0 || options_.overwrite; });
    if (inverse.empty()) {
      notices_.add(Severity::Note, edit.empty() ? "Nothing there is within the values or the marks."
                                                : "All of that has a label already.");
    }
    remember(std::move(inverse));
  }
  return std::exchange(changed_, false);
}

GpuLabels& LabelEditor::labels() {
  const Scan* scan = scene_.shownScan();
  if (scan == nullptr) throw Error("Segmentation", "there is no scan", "Open one");
  const Volume& volume = scan->gpu.volume();
  const std::string& name = scan->origin.provenance.name;
  if (scene_.labels ? scene_.labels->bricks() != nullptr
                    : volume.labels && volume.grid != scan->gpu.grid()) {
    throw Error("Segmentation", "these labels are too large to be edited",
                "Raise gpu.memory and open them again, or crop them");
  }
  if (!scene_.labels) {
    if (volume.grid != scan->gpu.grid()) {
      const glm::ivec3 size = volume.grid.size;
      notices_.add(Severity::Note,
                   fmt::format("{}: its labels are drawn on an overview of {}×{}×{} voxels.", name,
                               size.x, size.y, size.z));
    }
    Progress progress;
    scene_.labels.emplace(
        volume.labels ? labelsOf(volume, name, progress) : Labels{Raster<uint8_t>(volume.grid)},
        name);
    scene_.labelsEdited = true;
  } else if (const Grid& own = scene_.labels->grid();
             own.count() < volume.grid.count() && shareVoxels(own, volume.grid)) {
    // A mask that was cropped to its object must not limit where the next can be drawn.
    scene_.labels = GpuLabels(widenedOver(scene_.labels->labels(), volume.grid, name), name);
    scene_.labelsEdited = true;
  }
  forgetIfReplaced();
  return *scene_.labels;
}

uint8_t LabelEditor::chosenId() {
  if (options_.object == 0.0)
    throw Error("Segmentation", "no object is chosen", "Choose one, or make a new one");
  return labels().idOf(static_cast<int>(options_.object));
}

void LabelEditor::addObject() {
  const int number = labels().labels().unusedNumber();
  labels().idOf(number);
  options_.object = number;
  changed_ = true;
}

void LabelEditor::clearObject() {
  const uint8_t cleared = chosenId();
  const Raster<uint8_t>& ids = labels().labels().ids;
  LabelEdit edit;
  runsWhere(ids, [&](uint8_t id) {
    return id == cleared;
  }).forEach([&](const Run& run, int y, int z) {
    edit.push_back({{run.begin, y, z}, run.end - run.begin, 0});
  });
  remember(apply(edit, anyId));
}

LabelEdit LabelEditor::apply(const LabelEdit& edit, const std::function<bool(uint8_t)>& mayChange) {
  LabelEdit inverse = scene_.labels ? scene_.labels->apply(edit, mayChange) : LabelEdit();
  if (!inverse.empty()) changed_ = scene_.labelsEdited = true;
  return inverse;
}

void LabelEditor::remember(LabelEdit inverse) {
  constexpr size_t kMostRuns = 16000000;
  strokeIsRemembered_ = false;
  if (inverse.empty()) return;
  redo_.clear();
  undo_.push_back(std::move(inverse));
  size_t runs = 0;
  for (const LabelEdit& edit : undo_) runs += edit.size();
  for (; runs > kMostRuns && undo_.size() > 1; undo_.pop_front()) runs -= undo_.front().size();
}

void LabelEditor::step(std::deque<LabelEdit>& from, std::deque<LabelEdit>& to) {
  forgetIfReplaced();
  if (from.empty()) return;
  to.push_back(apply(from.back(), anyId));
  from.pop_back();
  strokeIsRemembered_ = false;
}

void LabelEditor::paint(const glm::dvec3& fromRas, const glm::dvec3& toRas, bool erase,
                        bool beginsStroke) {
  const uint8_t chosen = chosenId();
  LabelEdit inverse =
      apply(brushStroke(grid(), fromRas, {toRas, options_.radiusMm}, erase ? 0 : chosen),
            [&](uint8_t id) { return options_.overwrite || id == (erase ? chosen : 0); });
  if (beginsStroke) strokeIsRemembered_ = false;
  if (inverse.empty()) return;
  if (strokeIsRemembered_) {
    // A stroke changes each voxel once, so the order of its runs does not matter.
    undo_.back().insert(undo_.back().end(), inverse.begin(), inverse.end());
  } else {
    remember(std::move(inverse));
  }
  strokeIsRemembered_ = true;
}

glm::dvec2 LabelEditor::values() const {
  const Scan* scan = scene_.shownScan();
  if (scan == nullptr || !options_.values.automatic) return options_.values.chosen;
  const double low = halfOpaqueValue(transferOf(scene_, *scan));
  return {low, std::max(scan->gpu.statistics().range.y, std::nextafter(low, HUGE_VAL))};
}

void LabelEditor::start(std::function<LabelEdit(const Grid&, const PlacedVolume&)> work) {
  if (job_) return;
  const Grid placed = grid();
  jobSerial_ = serial_;
  job_ = std::make_unique<Job<LabelEdit>>(
      [work = std::move(work), placed, scan = scene_.placed(*scene_.shownScan())](Progress&) {
        return work(placed, scan);
      });
}

void LabelEditor::threshold() {
  start([id = chosenId(), range = values()](const Grid& grid, const PlacedVolume& scan) {
    return thresholded(grid, scan, range, id);
  });
}

void LabelEditor::grow(const glm::dvec3& seedRas) {
  start([id = chosenId(), range = values(), seedRas](const Grid& grid, const PlacedVolume& scan) {
    return grownFrom(grid, scan, range, seedRas, id);
  });
}

void LabelEditor::mark(const glm::dvec3& ras, bool inside) {
  constexpr size_t kMostMarks = 500;
  const uint8_t id = chosenId();
  const Marker marker{{ras, options_.radiusMm}, inside ? id : uint8_t{0}};
  const bool covered = std::ranges::any_of(markers_, [&](const Marker& old) {
    return old.id == marker.id && glm::distance(old.ras.centre, ras) < old.ras.radius;
  });
  if (covered || markers_.size() == kMostMarks) return;
  markers_.push_back(marker);
  const Rgb colour = colourOfObject(scene_, static_cast<int>(options_.object));
  scene_.dots.push_back({marker.ras, inside ? encodedOf(colour) : glm::vec3(0.3F)});
  changed_ = true;
}

void LabelEditor::clearMarks() {
  changed_ = changed_ || !markers_.empty();
  markers_.clear();
  scene_.dots.clear();
}

void LabelEditor::flood() {
  start([markers = markers_, marginMm = options_.marginMm](const Grid& grid,
                                                           const PlacedVolume& scan) {
    return watershed(grid, scan, markers, marginMm);
  });
}

void LabelEditor::addMask(const std::string& name,
                          const std::function<LabelEdit(const Grid&, uint8_t)>& choose) {
  addObject();
  ObjectStyle& style = scene_.settings.fusion.objects[static_cast<int>(options_.object)];
  style = {.name = name, .visible = false};
  const uint8_t id = chosenId();
  remember(apply(choose(grid(), id), [&](uint8_t old) { return old == 0 || options_.overwrite; }));
}

void LabelEditor::save(const std::filesystem::path& path) {
  if (!scene_.labels || saving_) return;
  for (const Scan& scan : scene_.scans) {
    if (std::error_code ignored; std::filesystem::equivalent(path, scan.origin.source, ignored))
      throw Error(path.string(), "it is one of the open scans", "Give the labels another name");
  }
  // The file may be one that they were read from, which then no longer gives them by itself.
  for (const Origin& origin : scene_.labelOrigins) {
    if (std::error_code ignored; std::filesystem::equivalent(path, origin.source, ignored))
      scene_.labelsEdited = true;
  }
  saving_ = std::make_unique<Job<std::string>>([path, labels = scene_.labels->labels()](Progress&) {
    writeContent(path, volumeOf(labels));
    return path.string();
  });
}

}  // namespace vergence
