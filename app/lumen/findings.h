#pragma once

#include "app/viewer/notices.h"
#include "engine/lumen/bookmarks.h"
#include "engine/scene/props.h"

namespace vergence {

/// What the user has pointed out on the wall: a pin, and bookmarks. Bookmarks are saved as they
/// change, and come back with the scan.
class Findings {
 public:
  /// Both must outlive it.
  Findings(const Lumen& lumen, Notices& notices);

  /// A click on the wall. It sets the pin, or bookmarks the pin if it is on that; while the
  /// calliper is out, it sets an end.
  void pick(const glm::dvec3& pointRas, const glm::dvec3& eyeRas);
  /// Measures the dome there, if there is one.
  void bookmark(const glm::dvec3& pointRas, const glm::dvec3& eyeRas);
  /// The next two picks measure the selected bookmark if they are at it, and otherwise a new one.
  void takeCalliper(bool out);
  void select(size_t index);
  void remove(size_t index);
  void undoRemoval();
  void setNote(size_t index, const std::string& note);
  void clearPin();
  /// Pulls out a pin that the user has flown away from.
  void follow(const glm::dvec3& headRas);
  void exportCsv() const;

  const std::optional<glm::dvec3>& pin() const { return pin_; }
  const std::vector<Bookmark>& bookmarks() const { return bookmarks_; }
  /// The bookmark that the pin is on.
  std::optional<size_t> selected() const;
  bool canUndo() const { return !removed_.empty(); }
  /// How many ends of the calliper are still to be picked.
  int endsWanted() const { return endsWanted_; }

  /// The bookmarks, if they could not be saved; `takeOver` hands them to a successor.
  std::optional<std::vector<Bookmark>> unsaved() const;
  void takeOver(std::vector<Bookmark> unsaved);

  /// Counts changes of what `addMarks` gives.
  int revision() const { return revision_; }
  void addMarks(std::vector<Prop>& marks) const;

 private:
  void setPin(const glm::dvec3& pointRas);
  void finishCalliper(const Calliper& calliper, const glm::dvec3& eyeRas);
  /// Replaces, adds or removes the bookmark at a point, and saves.
  void put(glm::dvec3 pointRas, std::optional<Bookmark> bookmark);
  void save();

  const Lumen& lumen_;
  Notices& notices_;
  std::filesystem::path path_;
  std::vector<Bookmark> bookmarks_;
  std::vector<Bookmark> removed_;
  bool saved_ = true;
  std::optional<glm::dvec3> pin_;
  double nearestToPinMm_ = 0.0;
  int endsWanted_ = 0;
  glm::dvec3 firstEndRas_{0.0};
  int revision_ = 0;
};

}  // namespace vergence
