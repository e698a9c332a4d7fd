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
  /// The next two picks measure the selected bookmark again, or else make a new one.
  void takeCalliper(bool out);
  void select(size_t index);
  void remove(size_t index);
  void setNote(size_t index, std::string note);
  void clearPin();
  void exportCsv() const;

  const std::optional<glm::dvec3>& pin() const { return pin_; }
  const std::vector<Bookmark>& bookmarks() const { return bookmarks_; }
  std::optional<size_t> selected() const { return selected_; }
  /// How many ends of the calliper are still to be picked.
  int endsWanted() const { return endsWanted_; }

  /// Counts changes of what `addMarks` gives.
  int revision() const { return revision_; }
  void addMarks(std::vector<Prop>& marks) const;

 private:
  void save();

  const Lumen& lumen_;
  Notices& notices_;
  std::filesystem::path path_;
  std::vector<Bookmark> bookmarks_;
  std::optional<size_t> selected_;
  std::optional<glm::dvec3> pin_;
  int endsWanted_ = 0;
  int revision_ = 0;
};

}  // namespace vergence
