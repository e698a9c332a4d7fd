// Where things lie in a .vtree file, for its reader and its writer.
#pragma once

#include <span>
#include <vector>

#include "engine/io/vtree/format.h"

namespace vergence::vtree {

/// Bytes that are followed by their checksum.
struct Block {
  size_t offset = 0;
  size_t bytes = 0;

  size_t end() const { return offset + bytes + sizeof(uint32_t); }
};

/// The header, the columns and the list of pages.
Block directoryBlock(const Header& header);

/// Of a page that starts at `offset`.
Block shapeBlock(const Header& header, const Page& page, size_t offset);
Block columnBlock(const Header& header, const Page& page, size_t offset, size_t column);
/// Where the next one starts.
size_t endOfPage(const Header& header, const Page& page, size_t offset);

/// CRC-32, starting from the block's offset and the header's identity, so that a block from another
/// place or file fails too.
uint32_t checksumOf(std::string_view bytes, size_t offset, uint32_t identity);

}  // namespace vergence::vtree
