#pragma once

#include <memory>
#include <optional>

#include "engine/gl/objects.h"

namespace vergence::gl {

/// Brings a buffer's bytes to the CPU without ever waiting for the GPU.
class Readback {
 public:
  explicit Readback(size_t bytes);

  void request(GLuint buffer);
  bool pending() const { return fence_ != nullptr; }
  /// The bytes, once, when they have arrived. They hold until the next request.
  std::optional<std::span<const uint8_t>> poll();

 private:
  struct DeleteFence {
    void operator()(GLsync fence) const { glDeleteSync(fence); }
  };

  Buffer staging_;
  std::span<const uint8_t> mapped_;
  std::unique_ptr<std::remove_pointer_t<GLsync>, DeleteFence> fence_;
};

}  // namespace vergence::gl
