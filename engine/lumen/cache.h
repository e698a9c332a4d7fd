#pragma once

#include "engine/lumen/lumen.h"

namespace vergence {

/// One entry in the user's cache of prepared lumens. It is only ever a saving: an entry that is
/// missing, damaged or from other code reads as nothing, and one that cannot be written is done
/// without.
class LumenCache {
 public:
  LumenCache(std::string_view scanId, bool labels, LumenOptions options);

  std::optional<Lumen> read() const;
  /// Also deletes the entries that were used longest ago, beyond two gigabytes.
  void write(const Lumen& lumen) const;

 private:
  std::filesystem::path path_;
};

}  // namespace vergence
