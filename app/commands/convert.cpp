#include "app/commands/picture_options.h"
#include "app/viewer/notices.h"
#include "engine/data/resample.h"
#include "engine/io/nifti.h"
#include "engine/scene/source.h"

namespace vergence {

void runConvert(const PictureOptions& options, const std::string& output, bool keepShear) {
  const std::string& source = options.sources.at(0);
  checkWritable(output);
  checkOutput(options, output, "");
  Progress progress;
  Dataset dataset = readSource(source, readOptionsOf(options), progress, options.lookIn);
  std::vector<std::string>& warnings = dataset.provenance.warnings;

  auto* volume = std::get_if<Volume>(&dataset.content);
  if (volume != nullptr && isNiftiName(output) && !keepShear && !isRectangular(volume->grid)) {
    *volume = withoutShear(*volume, backgroundOf(*volume), progress);
    warnings.emplace_back(
        "its grid is sheared, as by a tilted gantry, which ITK cannot read from NIfTI; each slice "
        "was shifted onto a straight grid. --keep-shear or .nrrd keeps the voxels as they are");
  }
  if (auto lost = saveContent(output, dataset.content, progress))
    warnings.push_back(std::move(*lost));
  for (const std::string& warning : warningsOf(dataset.provenance))
    printNotice({Severity::Warning, warning});
}

}  // namespace vergence
