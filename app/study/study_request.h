#pragma once

#include "app/viewer/viewer_settings.h"
#include "engine/study/log.h"

namespace vergence::study {

struct StudyRequest {
  Protocol protocol;
  SettingValues settings{};  ///< Of the display, mostly.
  ViewerSettings viewer{};
  Participant participant{};
  std::filesystem::path folder{};  ///< Empty for a preview, which keeps nothing.
  bool console = false;            ///< A second window, for the experimenter at a monitor.
};

}  // namespace vergence::study
