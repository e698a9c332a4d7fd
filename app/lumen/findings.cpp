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
  try {
    bookmarks_ = readBookmarks(path_);
  } catch (const Error& error) {
    // That file must not be overwritten, and nor may new bookmarks be lost.
    path_ = path_.parent_path() / (lumen.scanId + "-" + freshPath("", ".json").filename().string());
    notices.add(Severity::Error,
                fmt::format("{} New ones go to {}.", error.what(), path_.string()));
  }
}

void Findings::pick(const glm::dvec3& pointRas, const glm::dvec3& eyeRas) {
  constexpr double kOnPinRadians = 0.05;
  ++revision_;
  if (endsWanted_ == 1 && pin_) {
    const Calliper calliper{*pin_, pointRas};
    if (!selected_) {
      selected_ = bookmarks_.size();
      bookmarks_.push_back({lumen_.wall.nearest(0.5 * (*pin_ + pointRas)).ras, eyeRas});
    }
    bookmarks_.at(*selected_).calliper = calliper;
    pin_ = bookmarks_.at(*selected_).ras;
    endsWanted_ = 0;
    save();
  } else if (endsWanted_ > 0) {
    pin_ = pointRas;
    endsWanted_ = 1;
  } else if (pin_ &&
             glm::distance(*pin_, pointRas) < kOnPinRadians * glm::distance(*pin_, eyeRas)) {
    bookmark(*pin_, eyeRas);
  } else {
    pin_ = pointRas;
    selected_.reset();
  }
}

void Findings::bookmark(const glm::dvec3& pointRas, const glm::dvec3& eyeRas) {
  const auto same = std::ranges::find(bookmarks_, pointRas, &Bookmark::ras);
  const auto index = static_cast<size_t>(same - bookmarks_.begin());
  if (same == bookmarks_.end()) {
    bookmarks_.push_back({pointRas, eyeRas, measureDome(lumen_.wall, pointRas)});
    save();
  }
  select(index);
}

void Findings::takeCalliper(bool out) {
  endsWanted_ = out ? 2 : 0;
}

void Findings::select(size_t index) {
  selected_ = index;
  pin_ = bookmarks_.at(index).ras;
  ++revision_;
}

void Findings::remove(size_t index) {
  bookmarks_.erase(bookmarks_.begin() + static_cast<ptrdiff_t>(index));
  clearPin();
  save();
}

void Findings::setNote(size_t index, std::string note) {
  bookmarks_.at(index).note = std::move(note);
  save();
}

void Findings::clearPin() {
  pin_.reset();
  selected_.reset();
  endsWanted_ = 0;
  ++revision_;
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

void Findings::addMarks(std::vector<Prop>& marks) const {
  constexpr glm::vec3 kSaved(0.3F, 0.95F, 0.55F);
  constexpr glm::vec3 kCurrent(0.45F, 0.85F, 1.0F);
  for (size_t i = 0; i < bookmarks_.size(); ++i) {
    const Bookmark& one = bookmarks_[i];
    addPin(marks, lumen_, one.ras, kSaved);
    if (one.calliper) addCalliper(marks, lumen_, *one.calliper, selected_ == i ? kCurrent : kSaved);
  }
  if (pin_ && (!selected_ || endsWanted_ == 1)) addPin(marks, lumen_, *pin_, kCurrent);
}

void Findings::save() {
  try {
    writeBookmarks(path_, bookmarks_);
  } catch (const Error& error) {
    notices_.add(Severity::Error, error.what());
  }
}

}  // namespace vergence
