// Vergence's engine, for other programs. This is its only header; docs/engine.md is its manual.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace vergence {

struct Rendering {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgb;  ///< sRGB, with the top row first.
};

/// A scene with an OpenGL context of its own, which needs no display. A thread may have one at a
/// time, and only that thread may use it. Every failure throws a std::runtime_error that names the
/// cause, and leaves the scene as it was.
class [[gnu::visibility("default")]] Studio {
 public:
  using Point = std::array<double, 3>;  ///< In RAS millimetres.

  Studio();
  Studio(const Studio&) = delete;
  Studio& operator=(const Studio&) = delete;
  ~Studio();

  /// A setting of the picture, as `vergence settings` lists them. It outlasts `open`.
  void set(const std::string& key, const std::string& value);
  /// Replaces the scene by whatever the command line takes as files, and returns any warnings.
  std::vector<std::string> open(const std::vector<std::string>& sources);
  /// Until the next `open`, which looks from where `vergence render` would.
  void look(const Point& eye, const Point& target, const Point& up = {0.0, 0.0, 1.0});

  /// The size is that of one eye's picture.
  Rendering render(int width, int height);
  void writePng(const std::string& path, int width, int height);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace vergence
