#include "app/commands/picture_options.h"
#include "app/viewer/notices.h"
#include "engine/phantom/phantoms.h"
#include "engine/scene/source.h"

namespace vergence {
namespace {

/// Each part goes beside the case, as NIfTI.
void writeHeadCase(const std::filesystem::path& output) {
  Case head = caseOf(std::array{std::string(kHeadDemo)}, {});
  for (Part& part : head.parts) {
    Progress progress;
    const Content volume = generatePhantom(part.source.substr(kPhantomPrefix.size()), {}, progress);
    part.source = std::filesystem::path(output).replace_extension().string() +
                  part.source.substr(kHeadDemo.size()) + ".nii.gz";
    writeContent(part.source, volume);
  }
  writeCase(output, {head, std::nullopt});
}

}  // namespace

void runGenerate(const PictureOptions& options, const std::string& name,
                 const std::string& output) {
  const ReadOptions reading = readOptionsOf(options);
  const size_t prefix = name.starts_with(kPhantomPrefix) ? kPhantomPrefix.size() : 0;
  const bool head = std::string(kPhantomPrefix) + name.substr(prefix) == kHeadDemo;
  if (head && isCaseName(output)) {
    writeHeadCase(output);
    return;
  }
  checkWritable(output);
  Progress progress;
  const Content content = generatePhantom(std::string_view(name).substr(prefix), reading, progress);
  if (const auto lost = saveContent(output, content, progress))
    printNotice({Severity::Note, output + ": " + *lost + "."});
  if (head) {
    printNotice({Severity::Note, output +
                                     ": this is the head's MR. A name that ends in .json gives "
                                     "all five scans, the labels and their case."});
  }
}

}  // namespace vergence
