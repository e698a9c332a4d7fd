#pragma once

#include "engine/gl/objects.h"
#include "engine/volume/transfer_function.h"

namespace vergence {

/// Transfer functions as the layers of one texture; see shaders/fusion/tables.glsl.
class TransferTables {
 public:
  /// Uploads only those that differ from the last call's.
  void update(std::span<const TransferFunction* const> functions);
  void bind() const;

  /// What the shaders' `lookUp` takes.
  glm::vec4 address(size_t table) const;
  /// The table is clear up to this value, at every gradient. It may be infinite.
  double clearUpTo(size_t table) const { return entries_.at(table).clearUpTo; }

 private:
  struct Entry {
    std::optional<TransferFunction> function;
    double clearUpTo = 0.0;
  };

  gl::Texture texture_;
  std::vector<Entry> entries_;
};

}  // namespace vergence
