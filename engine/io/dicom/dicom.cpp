#include "engine/io/dicom/dicom.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/dicom/assemble.h"
#include "engine/io/dicom/privacy.h"

namespace vergence::dicom {
namespace {

struct Examined {
  bool dicom = false;
  std::vector<Slice> slices;
  std::exception_ptr damage;
  Identifiers identifiers;
};

Examined examine(const std::filesystem::path& path) {
  Examined examined;
  try {
    examined.dicom = isDicom(MappedFile(path).bytes());
    if (examined.dicom) {
      examined.slices =
          slicesOf(File(path, [&](const DataSet& data) { examined.identifiers.collect(data); }));
    }
  } catch (const Error&) {
    examined.damage = std::current_exception();
  }
  return examined;
}

size_t chooseStack(const std::vector<Stack>& stacks, const Reading& reading) {
  if (reading.options.series > static_cast<double>(stacks.size())) {
    throw Error(reading.path.string(), fmt::format("it has no series {}", reading.options.series),
                fmt::format("Give --series 1 to {}; `vergence info` lists them", stacks.size()));
  }
  if (reading.options.series > 0) return static_cast<size_t>(reading.options.series) - 1;
  const auto rank = [&](const Stack& stack) {
    const Image& image = *stack.slices.front().image;
    const bool named = std::ranges::any_of(
        stack.slices, [&](const Slice& s) { return s.image->path == reading.path; });
    const double voxels =
        static_cast<double>(stack.slices.size()) * image.series.size.x * image.series.size.y;
    return std::tuple(named, !image.scout && stack.slices.size() > 1, voxels);
  };
  return static_cast<size_t>(std::ranges::max_element(stacks, {}, rank) - stacks.begin());
}

/// Throws if the file that was asked for is no use, or if none is; warns of the others.
std::vector<Slice> usableSlices(std::vector<Examined>& files, bool firstIsWanted,
                                Reading& reading) {
  std::vector<Slice> slices;
  std::vector<std::exception_ptr> damages;
  size_t coloured = 0;
  for (Examined& file : files) {
    if (file.damage) damages.push_back(file.damage);
    if (!file.slices.empty() && file.slices.front().image->colour) {
      ++coloured;
    } else {
      std::ranges::move(file.slices, std::back_inserter(slices));
    }
    if (slices.empty() && (firstIsWanted || &file == &files.back())) {
      if (!damages.empty()) std::rethrow_exception(damages.front());
      reading.unsupported(coloured > 0 ? "DICOM pictures in colour" : "DICOM with no image");
    }
  }
  if (coloured > 0)
    reading.warn(fmt::format("{} file(s) of pictures in colour were left out", coloured));
  try {
    if (!damages.empty()) std::rethrow_exception(damages.front());
  } catch (const Error& first) {
    const std::string_view message = first.what();
    reading.warn(fmt::format("{} damaged file(s) were left out, the first being {}", damages.size(),
                             message.substr(0, message.size() - 1)));
  }
  return slices;
}

Volume readChosen(std::vector<Slice> slices, Reading& reading) {
  const std::vector<Stack> stacks = stacksOf(std::move(slices));
  Provenance& provenance = reading.provenance;
  for (const Stack& stack : stacks) {
    provenance.series.push_back(stack.slices.front().image->series);
    const auto sameSeries = [&](const Stack& other) {
      return other.slices.front().image->seriesUid == stack.slices.front().image->seriesUid;
    };
    if (std::ranges::count_if(stacks, sameSeries) > 1) {
      std::string& description = provenance.series.back().description;
      description = trimmed(fmt::format("{} part {}", description,
                                        std::count_if(stacks.data(), &stack + 1, sameSeries)));
    }
    provenance.series.back().size.z = static_cast<int>(stack.slices.size());
  }
  provenance.chosenSeries = chooseStack(stacks, reading);
  if (stacks.size() > 1 && reading.options.series == 0) {
    reading.warn(fmt::format("there are {} series, and this is number {}; --series N chooses",
                             stacks.size(), provenance.chosenSeries + 1));
  }
  const Series& chosen = provenance.series[provenance.chosenSeries];
  provenance.title = trimmed(fmt::format("{} series {} {}", chosen.modality,
                                         provenance.chosenSeries + 1, chosen.description));
  return assemble(stacks[provenance.chosenSeries], reading);
}

}  // namespace

std::optional<Volume> readSeries(Reading& reading,
                                 const std::vector<std::filesystem::path>& files) {
  std::vector<Examined> examined(files.size());
  tbb::parallel_for(size_t{0}, files.size(), [&](size_t i) {
    reading.progress.report(0.0);
    examined[i] = examine(files[i]);
  });
  if (std::ranges::none_of(examined, &Examined::dicom)) return std::nullopt;

  Identifiers identifiers;
  for (const Examined& file : examined) identifiers.merge(file.identifiers);
  Provenance& provenance = reading.provenance;
  try {
    Volume volume =
        readChosen(usableSlices(examined, files.front() == reading.path, reading), reading);
    for (std::string* text : {&provenance.title, &provenance.name})
      *text = identifiers.struckFrom(*text);
    for (std::string& warning : provenance.warnings) warning = identifiers.struckFrom(warning);
    for (Series& series : provenance.series)
      series.description = identifiers.struckFrom(series.description);
    return volume;
  } catch (const Error& error) {
    throw Error::reworded(identifiers.struckFrom(error.what()));
  } catch (const std::bad_alloc&) {
    provenance.name = identifiers.struckFrom(provenance.name);
    throw;
  }
}

}  // namespace vergence::dicom
