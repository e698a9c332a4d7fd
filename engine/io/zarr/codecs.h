#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace vergence::zarr {

enum class Compressor : uint8_t { Blosc, Zstd, Gzip, Raw };

/// False unless the bytes decode, and fill `out` exactly. Gzip also takes zlib's wrapper.
bool decompress(Compressor compressor, std::string_view bytes, std::span<std::byte> out);

std::string compress(Compressor compressor, std::span<const std::byte> bytes, size_t bytesPerValue);

}  // namespace vergence::zarr
