#include <gtest/gtest.h>

#include "engine/phantom/phantoms.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

int waitingCalls = 0;

/// Epoxy calls OpenGL through pointers, so a test can put a counter in a function's place.
template <class Result, class... Arguments>
std::shared_ptr<void> countCallsOf(Result (*&function)(Arguments...)) {
  const auto original = std::exchange(function, [](Arguments...) {
    ++waitingCalls;
    return Result();
  });
  return {nullptr, [&function, original](void* /*unused*/) { function = original; }};
}

TEST(Frame, NeverWaitsForTheGpuEvenWithAHundredMarkers) {
  Stage stage(barPhantom());
  stage.set("stereo=anaglyph");
  for (int i = 0; i < 100; ++i) {
    const glm::dvec3 place = 10.0 * glm::dvec3(glm::ivec3(i % 10, 0, i / 10)) - 45.0;
    stage.props.push_back(ballProp({stage.scene.roomFromRas * place, 0.004}, {0, 1, 0}));
  }
  const Presenter presenter;
  gl::Target screen;
  screen.resize({stage.size});
  const auto frame = [&](FrameStats* stats) {
    stage.renderer.render(stage.scene, stage.props, stage.views(), stage.size, stage.images, stats);
    presenter.present(stage.images, stage.scene.settings.stereo, screen.region());
  };
  frame(nullptr);

  const std::array counters{countCallsOf(glReadPixels),
                            countCallsOf(glReadnPixels),
                            countCallsOf(glFinish),
                            countCallsOf(glClientWaitSync),
                            countCallsOf(glGetTextureImage),
                            countCallsOf(glGetTextureSubImage),
                            countCallsOf(glGetTexImage),
                            countCallsOf(glGetBufferSubData),
                            countCallsOf(glMapBufferRange),
                            countCallsOf(glGetNamedBufferSubData),
                            countCallsOf(glMapNamedBuffer),
                            countCallsOf(glMapNamedBufferRange),
                            countCallsOf(glGetQueryObjectuiv),
                            countCallsOf(glGetQueryObjectui64v)};
  frame(nullptr);
  EXPECT_EQ(waitingCalls, 0);
  FrameStats stats;
  frame(&stats);
  EXPECT_EQ(waitingCalls, 2) << "counting does wait, once for each eye";
  EXPECT_EQ(stats.triangles.x, 200 * meshOf(Shape::Ball).triangles.size());
}

class Presenting : public testing::Test {
 protected:
  static constexpr glm::u8vec3 kLeft{200, 200, 200};
  static constexpr glm::u8vec3 kRight{10, 60, 110};

  Presenting() {
    eyes.count = 2;
    for (const size_t eye : {0U, 1U}) {
      eyes.targets.at(eye).resize({{4, 3}});
      glClearTexImage(eyes.targets.at(eye).colour(), 0, GL_RGB, GL_UNSIGNED_BYTE,
                      eye == 0 ? &kLeft : &kRight);
    }
  }

  /// "L" or "R" for each pixel, row by row.
  std::string layout(const StereoSettings& stereo) const {
    const Image image = presenter.capture(eyes, stereo);
    std::string text;
    for (const glm::u8vec3& pixel : image.pixels) {
      const char other = pixel == kRight ? 'R' : '?';
      text += pixel == kLeft ? 'L' : other;
    }
    return text;
  }

  gl::HeadlessContext context;
  EyeImages eyes;
  Presenter presenter;
};

TEST_F(Presenting, PutsEachEyeWhereTheFormatSays) {
  using enum StereoFormat;
  EXPECT_EQ(layout({SideBySide}), "LLLLRRRRLLLLRRRRLLLLRRRR");
  EXPECT_EQ(layout({CrossEyed}), "RRRRLLLLRRRRLLLLRRRRLLLL");
  EXPECT_EQ(layout({TopBottom}), "LLLLLLLLLLLLRRRRRRRRRRRR");
  EXPECT_EQ(layout({Interlaced}), "LLLLRRRRLLLL");
  EXPECT_EQ(layout({SideBySide, true}), layout({CrossEyed}));
  EXPECT_EQ(layout({Interlaced, true}), "RRRRLLLLRRRR");
  EXPECT_EQ(presenter.capture(eyes, {Anaglyph}).at(0, 0), glm::u8vec3(200, 60, 110));
  EXPECT_EQ(presenter.capture(eyes, {Anaglyph, true, false, AnaglyphStyle::Colour}).at(0, 0),
            glm::u8vec3(10, 200, 200));
}

TEST_F(Presenting, KeepsInterlacedRowsWithTheirEyesWhenTheWindowMoves) {
  gl::Target window;
  window.resize({{4, 3}});
  presenter.present(eyes, {StereoFormat::Interlaced}, window.region(), 101);
  EXPECT_EQ(gl::readImage(window.region()).at(0, 0), kRight);
}

// No driver here has a stereo window, so this checks only the calls that one would get.
TEST_F(Presenting, DrawsQuadBufferEyesIntoTheirOwnBuffers) {
  static std::vector<std::pair<GLenum, GLint>> draws;
  static GLenum buffer = GL_BACK;
  const auto realSelect =
      std::exchange(glNamedFramebufferDrawBuffer, [](GLuint, GLenum chosen) { buffer = chosen; });
  const auto realDraw = std::exchange(glDrawArrays, [](GLenum, GLint, GLsizei) {
    draws.emplace_back(buffer, gl::integer(GL_TEXTURE_BINDING_2D));
  });
  presenter.present(eyes, {StereoFormat::QuadBuffer}, {0, {4, 3}});
  glNamedFramebufferDrawBuffer = realSelect;
  glDrawArrays = realDraw;
  EXPECT_EQ(draws, decltype(draws)({{GL_BACK_LEFT, eyes.left().colour()},
                                    {GL_BACK_RIGHT, eyes.right().colour()}}));
  EXPECT_EQ(buffer, GLenum{GL_BACK}) << "so that the panel goes into both";
}

}  // namespace
}  // namespace vergence::test
