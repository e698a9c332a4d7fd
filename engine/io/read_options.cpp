#include "engine/io/read_options.h"

namespace vergence {

std::vector<Setting> declare(ReadOptions& options) {
  std::vector<Option> types;
  for (size_t type = 0; type < std::variant_size_v<Voxels>; ++type) {
    const std::string name(nameOf(static_cast<VoxelType>(type)));
    types.push_back({name, name, ""});
  }
  const auto raw = [&options] { return options.raw.given(); };
  return {
      {"open.series", "Series, or 0", NumberField(options.series, {.most = 1e6, .whole = true}),
       "Which DICOM series to open, counted from 1 as `info` lists them. 0 is the largest."},
      {"open.frame", "Frame",
       NumberField(options.frame, {.least = 1.0, .most = 1e9, .whole = true}),
       "Which volume of a 4D file to open, counted from 1."},
      {"open.spacing", "Spacing", NumberField(options.spacingMm, {1e-9, 1e4, "mm", true}),
       "Supplies or overrides a volume's spacing along its three axes."},
      {"open.lps", "Coordinates are LPS", &options.lps,
       "For files that state no frame, such as meshes, trees, TIFF and raw. Otherwise they are "
       "taken as they are, as RAS."},
      {"open.labels", "Label map",
       ChoiceField(options.labels,
                   {{"auto", "Automatic",
                     "If the file says so, or holds flat regions of a few whole numbers."},
                    {"true", "Yes", "Values name objects, and are never blended."},
                    {"false", "No", "Values are intensities."}}),
       "Whether a volume is a label map."},
      {"open.decimal", "Decimal mark",
       ChoiceField(options.decimal, {{"auto", "Automatic", "Told from the numbers in the file."},
                                     {"point", "Point", "1,234.5"},
                                     {"comma", "Comma", "1.234,5"}}),
       "How numbers are written in an SWC or CSV file."},
      {"raw.size", "Raw size", NumberField(options.raw.size, {.most = 1e6, .whole = true}),
       "The voxels along x, y and z of a file that has no header; x runs fastest."},
      {"raw.type", "Raw type", ChoiceField(options.raw.type, types), "The type of its voxels.",
       raw},
      {"raw.big_endian", "Big-endian", &options.raw.bigEndian,
       "Whether their most significant byte comes first.", raw},
      {"raw.offset", "Bytes to skip",
       NumberField(options.raw.offset, {.most = 1e15, .whole = true}),
       "How many bytes precede them.", raw},
      {"coronary.segments", "Segments",
       NumberField(options.coronary.segments,
                   {.least = 1000.0, .most = 1e8, .logarithmic = true, .whole = true}),
       "How many segments the synthetic coronary tree has."},
      {"coronary.seed", "Seed", NumberField(options.coronary.seed, {.most = 1e9, .whole = true}),
       "The same seed grows the same tree."}};
}

}  // namespace vergence
