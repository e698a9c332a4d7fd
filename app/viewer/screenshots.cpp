#include "app/viewer/screenshots.h"

#include "engine/core/error.h"
#include "engine/io/png.h"
#include "engine/io/user_folders.h"

namespace vergence {

void Screenshots::save(Image image) {
  writing_.emplace_back([image = std::move(image)](Progress& /*unused*/) {
    std::filesystem::path path = freshPath("Pictures", ".png");
    writePng(path, image);
    return path;
  });
}

void Screenshots::report(Notices& notices) {
  for (; !writing_.empty() && writing_.front().finished(); writing_.pop_front()) {
    try {
      notices.add(Severity::Note, "Saved " + writing_.front().take().string());
    } catch (const Error& error) {
      notices.add(Severity::Error, error.what());
    }
  }
}

}  // namespace vergence
