// The file that describes one run of one participant.
#pragma once

#include "engine/scene/screen_rig.h"
#include "engine/study/log.h"
#include "engine/study/trial/stimuli.h"

namespace vergence::study {

/// What a run is shown on.
struct Display {
  std::string name;  ///< "headset", a stereo format, or "none".
  glm::ivec2 eyePixels{0};
  Monitor monitor{};
  double framesPerS = 0.0;
  std::string renderer{};
};

/// Throws Error if a stimulus is not the data that the participant's earlier rows were shown.
void checkSameData(const Protocol& protocol, Stimuli& stimuli, std::span<const Record> records);

/// The version, the display, each stimulus's hash, and every setting of each of its conditions.
std::string runText(Stimuli& stimuli, const Participant& participant, const Display& display);

std::vector<std::string> runTextsIn(const std::filesystem::path& participantFolder);
/// The settings that are not the same in all of these runs, with their values; or nothing. The
/// distance between the pupils is each person's own.
std::string changesBetween(std::span<const std::string> runTexts);

/// The settings that a logged trial had in `condition`. Throws Error.
SceneSettings loggedSettings(const std::filesystem::path& participantFolder, const Record& record,
                             const std::string& condition);

}  // namespace vergence::study
