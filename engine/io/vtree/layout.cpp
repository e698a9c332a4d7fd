#include "engine/io/vtree/layout.h"

#include <zlib.h>

namespace vergence::vtree {

Block directoryBlock(const Header& header) {
  return {0, sizeof(Header) + (header.columns * sizeof(Column)) + (header.pages * sizeof(Page))};
}

Block shapeBlock(const Header& header, const Page& page, size_t offset) {
  if (page.children > 0) return {offset, page.count * kStoredStrandBytes};
  return {offset, ((size_t{page.outsiders} + page.count) * sizeof(Node)) +
                      (header.hasStartRadii != 0 ? page.count * sizeof(float) : 0)};
}

Block columnBlock(const Header& header, const Page& page, size_t offset, size_t column) {
  const size_t bytes = page.count * sizeof(float);
  return {shapeBlock(header, page, offset).end() + (column * Block{0, bytes}.end()), bytes};
}

size_t endOfPage(const Header& header, const Page& page, size_t offset) {
  return columnBlock(header, page, offset, header.columns).offset;
}

uint32_t checksumOf(std::string_view bytes, size_t offset, uint32_t identity) {
  return static_cast<uint32_t>(crc32_z(static_cast<uint32_t>(offset) ^ identity,
                                       reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

}  // namespace vergence::vtree
