#pragma once

#include "app/study/study_request.h"
#include "app/viewer/notices.h"
#include "engine/scene/scene.h"

namespace vergence::study {

/// The protocol that the panel builds, and what the panel can do with it. What goes wrong becomes a
/// notice.
class Drafter {
 public:
  explicit Drafter(Notices& notices) : notices_(notices) {}

  /// Opens the source if it is a protocol, and returns whether it was.
  bool takes(const std::string& source);
  /// A file, or one that is shipped; with no name, an empty one. `undo` brings back the last.
  void open(const std::string& name);
  void undo();
  /// Call before something is removed.
  void remember() { before_ = protocol; }
  void save(const std::filesystem::path& to);

  /// Its files, with the settings that belong to them.
  void addStimulus(const Scene& scene);
  /// The other settings.
  void addCondition(const Scene& scene);
  void addStep(StepKind kind);
  /// Makes the steps follow a new name, or with an empty one a removal.
  void rename(bool stimulus, const std::string& from, const std::string& to);

  /// Of one step, or else of all. Null if the protocol has a mistake.
  std::shared_ptr<StudyRequest> preview(const Scene& scene, const ViewerSettings& viewer,
                                        std::optional<size_t> step = {});
  std::shared_ptr<StudyRequest> run(const Scene& scene, const ViewerSettings& viewer);
  /// Counts `participant` on.
  void nextParticipant();
  /// Into the study's folder, on another thread.
  void writeReport();
  /// Returns whether that is still going on.
  bool poll();

  Protocol protocol{"The protocol", "My study"};
  std::filesystem::path path;
  std::string participant = "P01";
  std::string folder = "~/vergence-study";
  bool console = false;
  bool shown = false;  ///< Its pages take the place of the panel's tabs.

 private:
  Notices& notices_;
  std::optional<Protocol> before_;
  std::optional<Job<std::string>> report_;
};

}  // namespace vergence::study
