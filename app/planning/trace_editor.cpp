#include "app/planning/trace_editor.h"

#include <fmt/format.h>

#include "engine/core/error.h"
#include "engine/scene/slices.h"

namespace vergence {

bool TraceEditor::followShownScan() {
  const Scan* scan = scene_.shownScan();
  const uint64_t serial = scan != nullptr ? scan->gpu.serial() : 0;
  if (std::exchange(scan_, serial) != serial) {
    stop();
    before_.clear();
    chosen_ = 0;
  }
  return scan != nullptr;
}

const Trace* TraceEditor::chosen() const {
  const Scan* scan = scene_.shownScan();
  return scan != nullptr && chosen_ < scan->origin.traces.size() ? &scan->origin.traces[chosen_]
                                                                 : nullptr;
}

void TraceEditor::choose(size_t index) {
  stop();
  chosen_ = index;
  if (const Trace* trace = chosen()) show(trace->seed);
}

void TraceEditor::show(size_t section) {
  const Similarity placement = scene_.placementOf(*scene_.shownScan());
  const glm::dvec3 centre = placement * chosen()->sections.at(section).centre;
  SliceSettings& slices = scene_.settings.slices;
  slices.cursorRas = {false, centre};
  // The picture stays put for as long as it can, so that the process is seen to move.
  const Similarity picture = rasFromSlice(scene_, Plane::Free);
  const glm::dvec3 normal = placement.rotation * chosen()->sections[section].normal();
  const glm::dvec3 middle = slices.centreRas.valueOr(scene_.boxRas().centre());
  if (slices.zoom > 1.0 && glm::length(glm::cross(centre - middle, normal)) > 0.6 * picture.scale)
    slices.centreRas = slices.cursorRas;
}

void TraceEditor::remember() {
  constexpr size_t kMostUndone = 100;
  if (before_.size() == kMostUndone) before_.erase(before_.begin());
  before_.push_back(traces());
  changed_ = true;
}

void TraceEditor::startJob(std::function<TraceStep(const Tracer&, Progress&)> work) {
  const GpuVolume& gpu = scene_.shownScan()->gpu;
  Tracer tracer{gpu.finestVoxels(), headerOf(gpu.volume()), options_.brightMembranes};
  tracer.header.grid = gpu.grid();
  job_ = std::make_unique<Job<TraceStep>>(
      [tracer, work = std::move(work)](Progress& progress) { return work(tracer, progress); });
}

void TraceEditor::seek(Aim aim, const Outline& outlineRas, const glm::dvec3& forwardInScan) {
  Outline outline = outlineRas;
  for (glm::dvec3& point : outline)
    point = inverse(scene_.placementOf(*scene_.shownScan())) * point;
  run_ = {aim};
  startJob([=](const Tracer& tracer, Progress& progress) {
    return tracer.start(outline, forwardInScan, progress);
  });
}

void TraceEditor::begin(const Outline& outlineRas, const glm::dvec3& forwardRas) {
  if (followShownScan()) {
    seek(Aim::Begin, outlineRas,
         glm::conjugate(scene_.placementOf(*scene_.shownScan()).rotation) * forwardRas);
  }
}

void TraceEditor::correct(const Outline& outlineRas) {
  if (!followShownScan() || chosen() == nullptr) {
    notices_.add(Severity::Note, "There is no trace to correct. Outline a process first.");
    return;
  }
  const glm::dvec3 point = inverse(scene_.placementOf(*scene_.shownScan())) * outlineRas.front();
  seek(Aim::Correct, outlineRas, chosen()->sections[nearestSection(*chosen(), point)].normal());
}

void TraceEditor::goOn(bool backwards) {
  if (!followShownScan() || chosen() == nullptr) return;
  remember();
  grow(backwards);
}

void TraceEditor::grow(bool backwards) {
  const Ellipse from = backwards ? chosen()->sections.front() : chosen()->sections.back();
  run_ = {Aim::Grow, backwards};
  startJob([=](const Tracer& tracer, Progress& progress) {
    return tracer.advance(tracer.tipAt(from), backwards, progress);
  });
}

void TraceEditor::stop() {
  run_.reset();
  job_.reset();
}

void TraceEditor::cutAtCursor() {
  stop();
  if (!followShownScan() || chosen() == nullptr) return;
  remember();
  const glm::dvec3 cursor = inverse(scene_.placementOf(*scene_.shownScan())) * cursorRas(scene_);
  const Ellipse last = chosen()->sections[nearestSection(*chosen(), cursor)];
  correctTrace(traces()[chosen_], last);
}

void TraceEditor::remove() {
  stop();
  if (!followShownScan() || chosen() == nullptr) return;
  remember();
  traces().erase(traces().begin() + static_cast<std::ptrdiff_t>(chosen_));
  chosen_ -= chosen_ > 0 && chosen() == nullptr ? 1 : 0;
}

void TraceEditor::undo() {
  stop();
  if (!followShownScan() || before_.empty()) return;
  traces() = std::move(before_.back());
  before_.pop_back();
  chosen_ = std::min(chosen_, std::max<size_t>(traces().size(), 1) - 1);
  changed_ = true;
}

void TraceEditor::exportSwc(const std::filesystem::path& path) {
  if (!followShownScan() || traces().empty())
    throw Error(path.string(), "there are no traces", "Outline a process first");
  writeContent(path, treeOfTraces(traces(), scene_.placementOf(*scene_.shownScan())));
  notices_.add(Severity::Note, "Saved " + path.string());
}

bool TraceEditor::update(double seconds) {
  sinceStepS_ += seconds;
  if (followShownScan() && run_ && job_->finished() && sinceStepS_ * options_.sectionsPerS >= 1.0) {
    const Run run = std::exchange(run_, std::nullopt).value_or(Run());
    const TraceStep step = std::exchange(job_, nullptr)->take();
    sinceStepS_ = 0.0;
    if (const auto* tip = std::get_if<TraceTip>(&step)) {
      take(run, *tip);
    } else {
      end(run, std::get<TraceEnd>(step));
    }
  }
  return std::exchange(changed_, false);
}

void TraceEditor::take(Run run, const TraceTip& tip) {
  if (run.aim != Aim::Grow) remember();
  if (run.aim == Aim::Begin) {
    chosen_ = traces().size();
    traces().emplace_back();
    run.thenBackwards = true;
    scene_.settings.showTraces = true;
  }
  Trace& trace = traces()[chosen_];
  if (run.aim == Aim::Correct) {
    run.backwards = correctTrace(trace, tip.ellipse);
    run.thenBackwards = !run.backwards && trace.seed == 0;  // It was stopped before that turn came.
  } else {
    trace.sections.insert(run.backwards ? trace.sections.begin() : trace.sections.end(),
                          tip.ellipse);
    trace.seed += run.backwards ? 1 : 0;
  }
  changed_ = true;
  if (options_.followsTrace) show(run.backwards ? 0 : trace.sections.size() - 1);
  run_ = {Aim::Grow, run.backwards, run.thenBackwards, run.quiet};
  startJob([tip, backwards = run.backwards](const Tracer& tracer, Progress& progress) {
    return tracer.advance(tip, backwards, progress);
  });
}

void TraceEditor::end(const Run& run, TraceEnd why) {
  const bool lost = why == TraceEnd::MembraneLost;
  if (run.aim != Aim::Grow) {
    notices_.add(Severity::Note, lost ? "No closed membrane was found there. Draw nearer to it."
                                      : "That lies outside the scan.");
    return;
  }
  if (lost) {
    notices_.add(
        Severity::Note,
        fmt::format("Trace {} lost its membrane going {}. Correct it in the next section to go on.",
                    chosen_ + 1, run.backwards ? "back" : "forward"));
  }
  if (run.thenBackwards) {
    grow(true);
    if (run_) run_->quiet = lost;
  } else if (!lost && !run.quiet) {
    notices_.add(Severity::Note,
                 fmt::format("Trace {} has reached the end of the scan.", chosen_ + 1));
  }
}

}  // namespace vergence
