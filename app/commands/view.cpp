#include "app/commands/picture_options.h"
#include "app/viewer/viewer.h"
#include "engine/core/error.h"
#include "engine/scene/source.h"
#include "engine/study/protocol_file.h"

namespace vergence {

void runViewer(const PictureOptions& given, const std::string& xr) {
  PictureOptions options = given;
  const auto protocol = std::ranges::find_if(given.sources, study::holdsProtocol);
  if (protocol != given.sources.end()) std::erase(options.sources, *protocol);
  ViewerStart start{.sources = options.sources.empty() ? std::vector<std::string>{"demo:vessels"}
                                                       : options.sources,
                    .scene = interactiveSceneSettings(),
                    .lookIn = options.lookIn,
                    .eyePixels = sizeOf(options),
                    .protocol = protocol != given.sources.end() ? *protocol : "",
                    .startPage = given.sources.empty()};
  for (const std::string& warning :
       applyCaseAndSettings(options, start.scene, start.viewer).warnings)
    printNotice({Severity::Warning, warning});
  if (const CameraOptions camera(options); camera.any()) {
    start.camera = [camera](const Camera& usual) { return camera.completedFrom(usual); };
  }

  std::unique_ptr<Viewer> viewer;
  try {
    viewer = std::make_unique<Viewer>(start);
  } catch (const Error&) {
    // If the file is bad as well, that is the more useful thing to hear.
    Progress progress;
    readSource(start.sources.front(), start.viewer.reading, progress, start.lookIn);
    throw;
  }
  viewer->run(xr == "on" ? HeadsetUse::Required
                         : (xr == "off" ? HeadsetUse::Off : HeadsetUse::IfPresent));
}

}  // namespace vergence
