#include "app/lumen/findings.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/io/output_file.h"
#include "engine/io/user_folders.h"
#include "engine/scene/lumen_marks.h"

namespace vergence {

Findings::Findings(const Lumen& lumen, Notices& notices)
    : lumen_(lumen), notices_(notices), path_(bookmarksPath(lumen)) {
  // A file that cannot be read must not be overwritten, so the one beside it takes its place.
  constexpr int kMostFiles = 9;
  std::string problem;
  for (int next = 2; next <= kMostFiles + 1; ++next) {
    try {
      bookmarks_ = readBookmarks(path_);
      break;
    } catch (const Error& error) {
      if (problem.empty()) problem = error.what();
      path_.replace_filename(fmt::format("{}-{}.json", lumen.scanId, next));
    }
  }
  if (!problem.empty()) {
    notices.add(Severity::Error,
                fmt::format("{} Meanwhile {} is used.", problem, path_.filename().string()));
  }
}

void Findings::pick(const glm::dvec3& pointRas, const glm::dvec3& eyeRas) {
  constexpr double kOnPinRadians = 0.05;
  ++revision_;
  if (endsWanted_ == 2) {
    firstEndRas_ = pointRas;
    endsWanted_ = 1;
  } else if (endsWanted_ == 1) {
    finishCalliper({firstEndRas_, pointRas}, eyeRas);
  } else if (pin_ &&
             glm::distance(*pin_, pointRas) < kOnPinRadians * glm::distance(*pin_, eyeRas)) {
    bookmark(glm::dvec3(*pin_), eyeRas);
  } else {
    setPin(pointRas);
  }
}

void Findings::finishCalliper(const Calliper& calliper, const glm::dvec3& eyeRas) {
  endsWanted_ = 0;
  const glm::dvec3 middle = 0.5 * (calliper[0] + calliper[1]);
  Bookmark measured{lumen_.wall.nearest(middle).ras, eyeRas};
  const std::optional<size_t> index = selected();
  if (index && glm::distance(bookmarks_[*index].ras, middle) < lengthMm(calliper) + 1.0)
    measured = bookmarks_[*index];
  measured.calliper = calliper;
  put(measured.ras, measured);
  setPin(measured.ras);
}

void Findings::bookmark(const glm::dvec3& pointRas, const glm::dvec3& eyeRas) {
  setPin(pointRas);
  if (!selected()) put(pointRas, Bookmark{pointRas, eyeRas, measureDome(lumen_.wall, pointRas)});
}

void Findings::takeCalliper(bool out) {
  endsWanted_ = out ? 2 : 0;
  ++revision_;
}

std::optional<size_t> Findings::selected() const {
  const auto found =
      std::ranges::find_if(bookmarks_, [&](const Bookmark& one) { return one.ras == pin_; });
  return found != bookmarks_.end() ? std::optional<size_t>(found - bookmarks_.begin())
                                   : std::nullopt;
}

void Findings::select(size_t index) {
  setPin(bookmarks_.at(index).ras);
}

void Findings::remove(size_t index) {
  removed_.push_back(bookmarks_.at(index));
  put(removed_.back().ras, std::nullopt);
  clearPin();
}

void Findings::undoRemoval() {
  if (removed_.empty()) return;
  put(removed_.back().ras, removed_.back());
  removed_.pop_back();
}

void Findings::setNote(size_t index, const std::string& note) {
  Bookmark noted = bookmarks_.at(index);
  noted.note = note;
  put(noted.ras, noted);
}

void Findings::setPin(const glm::dvec3& pointRas) {
  pin_ = pointRas;
  nearestToPinMm_ = HUGE_VAL;
  ++revision_;
}

void Findings::clearPin() {
  pin_.reset();
  endsWanted_ = 0;
  ++revision_;
}

void Findings::follow(const glm::dvec3& headRas) {
  if (!pin_ || endsWanted_ > 0) return;
  const double awayMm = glm::distance(headRas, *pin_);
  nearestToPinMm_ = std::min(nearestToPinMm_, awayMm);
  if (awayMm > nearestToPinMm_ + (2.0 * lumen_.usualRadiusMm)) clearPin();
}

void Findings::exportCsv() const {
  try {
    const std::filesystem::path path = freshPath("Documents", ".csv");
    OutputFile file(path);
    file.write(bookmarksCsv(bookmarks_, lumen_));
    file.commit();
    notices_.add(Severity::Note, "Saved " + path.string());
  } catch (const Error& error) {
    notices_.add(Severity::Error, error.what());
  }
}

std::optional<std::vector<Bookmark>> Findings::unsaved() const {
  return saved_ ? std::nullopt : std::optional(bookmarks_);
}

void Findings::takeOver(std::vector<Bookmark> unsaved) {
  bookmarks_ = std::move(unsaved);
  save();
}

void Findings::addMarks(std::vector<Prop>& marks) const {
  constexpr glm::vec3 kSaved(0.3F, 0.95F, 0.55F);
  constexpr glm::vec3 kCurrent(0.45F, 0.85F, 1.0F);
  for (const Bookmark& one : bookmarks_) {
    addPin(marks, lumen_, one.ras, kSaved);
    if (one.calliper)
      addCalliper(marks, lumen_, *one.calliper, one.ras == pin_ ? kCurrent : kSaved);
  }
  if (pin_ && !selected()) addPin(marks, lumen_, *pin_, kCurrent);
  if (endsWanted_ == 1) addPin(marks, lumen_, firstEndRas_, kCurrent);
}

void Findings::put(glm::dvec3 pointRas, std::optional<Bookmark> bookmark) {
  bool readable = true;
  try {
    // Another window on the same scan may have saved since.
    if (saved_ && std::filesystem::exists(path_)) bookmarks_ = readBookmarks(path_);
  } catch (const std::runtime_error& error) {
    notices_.add(Severity::Error, error.what());
    readable = false;
  }
  const auto found = std::ranges::find(bookmarks_, pointRas, &Bookmark::ras);
  const auto place = found != bookmarks_.end() ? bookmarks_.erase(found) : found;
  if (bookmark) bookmarks_.insert(place, std::move(*bookmark));
  if (!readable) path_.replace_filename(path_.stem().string() + "-2.json");
  save();
}

void Findings::save() {
  ++revision_;
  try {
    writeBookmarks(path_, bookmarks_);
    saved_ = true;
  } catch (const Error& error) {
    if (std::exchange(saved_, false)) notices_.add(Severity::Error, error.what());
  }
}

}  // namespace vergence
