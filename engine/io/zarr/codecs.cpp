#include "engine/io/zarr/codecs.h"

#include <blosc.h>
#include <zlib.h>
#include <zstd.h>

#include <cstring>
#include <memory>

namespace vergence::zarr {
namespace {

constexpr int kGzipWrapper = 16;
constexpr int kEitherWrapper = 32;

/// Returns how many bytes it gave, or 0 if it did not end.
size_t runZlib(z_stream& stream, int (*step)(z_stream*, int), int (*end)(z_stream*),
               std::span<const std::byte> in, std::span<std::byte> out) {
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<std::byte*>(in.data()));
  stream.avail_in = static_cast<uInt>(in.size());
  stream.next_out = reinterpret_cast<Bytef*>(out.data());
  stream.avail_out = static_cast<uInt>(out.size());
  const size_t given = step(&stream, Z_FINISH) == Z_STREAM_END ? stream.total_out : 0;
  end(&stream);
  return given;
}

size_t compressInto(Compressor compressor, std::span<const std::byte> bytes, size_t bytesPerValue,
                    std::span<std::byte> out) {
  if (compressor == Compressor::Blosc) {
    return std::max(0, blosc_compress_ctx(1, BLOSC_SHUFFLE, bytesPerValue, bytes.size(),
                                          bytes.data(), out.data(), out.size(), "zstd", 0, 1));
  }
  if (compressor == Compressor::Zstd) {
    const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                     ZSTD_freeCCtx);
    if (!context) return 0;
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
    const size_t size =
        ZSTD_compress2(context.get(), out.data(), out.size(), bytes.data(), bytes.size());
    return ZSTD_isError(size) != 0 ? 0 : size;
  }
  z_stream stream{};
  if (deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + kGzipWrapper, MAX_MEM_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    return 0;
  return runZlib(stream, deflate, deflateEnd, bytes, out);
}

}  // namespace

bool decompress(Compressor compressor, std::string_view bytes, std::span<std::byte> out) {
  if (compressor == Compressor::Blosc) {
    size_t size = 0;
    return blosc_cbuffer_validate(bytes.data(), bytes.size(), &size) == 0 && size == out.size() &&
           blosc_decompress_ctx(bytes.data(), out.data(), size, 1) == std::ssize(out);
  }
  if (compressor == Compressor::Zstd)
    return ZSTD_decompress(out.data(), out.size(), bytes.data(), bytes.size()) == out.size();
  if (compressor == Compressor::Gzip) {
    z_stream stream{};
    if (inflateInit2(&stream, MAX_WBITS + kEitherWrapper) != Z_OK) throw std::bad_alloc();
    return runZlib(stream, inflate, inflateEnd, std::as_bytes(std::span(bytes)), out) == out.size();
  }
  if (bytes.size() == out.size()) std::memcpy(out.data(), bytes.data(), out.size());
  return bytes.size() == out.size();
}

std::string compress(Compressor compressor, std::span<const std::byte> bytes,
                     size_t bytesPerValue) {
  if (compressor == Compressor::Raw)
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
  // More than any of the three adds to what it cannot compress, so only memory can be lacking.
  std::string packed(bytes.size() + (bytes.size() / 8) + 1024, '\0');
  packed.resize(
      compressInto(compressor, bytes, bytesPerValue, std::as_writable_bytes(std::span(packed))));
  if (packed.empty()) throw std::bad_alloc();
  return packed;
}

}  // namespace vergence::zarr
