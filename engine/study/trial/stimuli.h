#pragma once

#include <list>

#include "engine/scene/source.h"
#include "engine/study/trial/layout.h"

namespace vergence::study {

/// One stimulus, on the GPU.
struct Staged {
  const Stimulus* stimulus = nullptr;  ///< Null for the empty scene of pages and patterns.
  Case content{};
  Scene scene{};
  Subject subject{};
  bool flown = false;
};

/// All that a protocol shows. It is opened and tried before the first trial, so that no mistake
/// waits for a participant. It belongs to the thread of the OpenGL context.
class Stimuli {
 public:
  /// The protocol must outlive it. `given` are the command line's settings, or a viewer's display.
  Stimuli(const Protocol& protocol, SettingValues given);

  /// Does a little of the opening, or with `wait` all of it. Returns whether that is done. Throws
  /// an Error with the place in the protocol.
  bool open(bool wait);
  double fractionOpen() const;

  Staged& of(const Stimulus* stimulus);
  /// From the weakest to the strongest: a case's own, the protocol's, those given, the stimulus's
  /// and the condition's.
  SceneSettings settingsOf(const Stimulus* stimulus, const Condition* condition);
  /// The stimulus's scene, with those settings.
  Scene& show(const Stimulus* stimulus, const Condition* condition);

  /// Of each condition that a block shows it in.
  std::vector<std::pair<const Stimulus*, const Condition*>> pairings() const;
  /// About the files, and what would spoil the study on this display.
  std::vector<std::string> warnings(bool inHeadset);

 private:
  void startReading(Staged& staged);
  void upload(Staged& staged);
  void checkBlocks(const Staged& staged);

  const Protocol& protocol_;
  SettingValues given_;
  std::list<Staged> staged_;
  std::list<Staged>::iterator next_;
  std::vector<std::string> warnings_;
  // After all that they read, so that they end first.
  std::optional<Job<std::pair<Loaded, std::string>>> reading_;
  std::optional<Job<std::pair<Subject, std::vector<std::string>>>> trying_;
};

/// Throws UsageError.
void assignAll(const SettingValues& values, SceneSettings& scene, ReadOptions& reading);

}  // namespace vergence::study
