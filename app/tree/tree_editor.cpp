#include "app/tree/tree_editor.h"

#include <algorithm>

#include "engine/core/error.h"
#include "engine/scene/source.h"

namespace vergence {

const SegmentFacts* pickedSegment(const Scene& scene) {
  const Model* model = scene.chosenTree();
  if (model == nullptr || !scene.shows(*model)) return nullptr;
  const std::optional<SegmentFacts>& facts = model->tree->picked();
  return facts && facts->segment.row + 1.0 == scene.settings.tree.picked ? &*facts : nullptr;
}

std::optional<glm::vec4> TreeEditor::ball() const {
  const SegmentFacts* facts = pickedSegment(scene_);
  if (facts == nullptr) return std::nullopt;
  const TreeEdits& edits = scene_.chosenTree()->origin.edits;
  const auto edited = edits.find(facts->segment.row);
  return edited != edits.end() ? edited->second : facts->segment.end;
}

void TreeEditor::setBall(const glm::vec4& ball) {
  const SegmentFacts* facts = pickedSegment(scene_);
  if (facts == nullptr || this->ball() == ball) return;
  const State was = restore({scene_.chosenTree()->tree->original(), facts->segment.row, ball});
  if (std::exchange(begun_, false) || before_.empty() || before_.back().row != was.row)
    before_.push_back(was);
  after_.clear();
}

Model* TreeEditor::modelOf(const State& state) {
  const auto found = std::ranges::find_if(scene_.models, [&](const Model& model) {
    return model.tree && model.tree->original() == state.tree.lock();
  });
  return found != scene_.models.end() ? &*found : nullptr;
}

TreeEditor::State TreeEditor::restore(const State& state) {
  TreeEdits& edits = modelOf(state)->origin.edits;
  const auto old = edits.extract(state.row);
  if (state.ball) edits[state.row] = *state.ball;
  changed_ = true;
  return {state.tree, state.row, old ? std::optional(old.mapped()) : std::nullopt};
}

void TreeEditor::step(std::vector<State>& from, std::vector<State>& to) {
  if (from.empty()) return;
  if (modelOf(from.back()) != nullptr) to.push_back(restore(from.back()));
  from.pop_back();
  begun_ = true;
}

void TreeEditor::save(const std::filesystem::path& path) {
  checkWritable(path);
  for (const Model& model : scene_.models) {
    if (std::error_code ignored; std::filesystem::equivalent(model.origin.source, path, ignored))
      throw Error(path.string(), "it is open, and stays as it is", "Give the result another name");
  }
  update(true);
  const Model& model = *scene_.chosenTree();
  saving_.emplace(
      [path, original = model.tree->original(), edits = model.origin.edits](Progress& progress) {
        progress.report(0.0, "Saving");
        Content content = original->file.whole(progress);
        applyEdits(std::get<Tree>(content), edits);
        const std::optional<std::string> lost = saveContent(path, content, progress);
        return lost ? Notice{Severity::Warning, "Saved " + path.string() + ". " + *lost + "."}
                    : Notice{Severity::Note, "Saved " + path.string()};
      });
}

bool TreeEditor::update(bool waitForSave) {
  for (std::vector<State>* history : {&before_, &after_})
    std::erase_if(*history, [&](const State& state) { return modelOf(state) == nullptr; });
  if (saving_ && (waitForSave || saving_->finished())) {
    try {
      const Notice notice = saving_->take();
      notices_.add(notice.severity, notice.text);
    } catch (const Cancelled&) {
      notices_.add(Severity::Note, "The tree was not saved.");
    } catch (const std::bad_alloc&) {
      notices_.add(
          Severity::Error,
          "There is too little memory to save the tree. Save a case, which keeps the edits.");
    } catch (const std::exception& error) {
      notices_.add(Severity::Error, error.what());
    }
    saving_.reset();
  }
  return std::exchange(changed_, false);
}

}  // namespace vergence
