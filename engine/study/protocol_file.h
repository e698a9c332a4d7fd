#pragma once

#include "engine/study/protocol.h"

namespace vergence::study {

/// Those that come with the program, and run with no data.
std::vector<std::string> shippedProtocols();

/// One of those, or else a file. It has been checked, and its sources are absolute. Throws Error.
Protocol readProtocol(const std::string& name);

/// Whether there is a file of that name, and it says that it is a protocol.
bool holdsProtocol(const std::filesystem::path& path);

/// With every field that applies, so that it means the same if a default changes. Sources are
/// relative to `folder` if they lie in it or beside it.
std::string protocolText(Protocol protocol, const std::filesystem::path& folder = {});

/// Whether they differ in nothing but where their files lie.
bool sameDesign(Protocol a, Protocol b);

}  // namespace vergence::study
