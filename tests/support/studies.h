#pragma once

#include "engine/study/protocol_file.h"
#include "tests/support/files.h"

namespace vergence::study {

/// From what follows the format and the version in a protocol's file.
inline Protocol protocolOf(const std::string& members) {
  const test::ScratchFolder folder;
  return readProtocol(
      folder.write("p.json", R"({"format": "vergence-protocol", "version": 1, )" + members + "}"));
}

}  // namespace vergence::study
