// Held and Karp's dynamic programme over sets of pieces, which is exact.
#include "engine/lumen/path/chain.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace vergence {
namespace {

double costOfGap(const Ball& from, const Ball& to) {
  return std::max(glm::distance(from.centre, to.centre) - (0.5 * (from.radius + to.radius)), 0.0) *
         1.2;
}

}  // namespace

std::vector<ChainStep> bestChain(std::span<const ChainPiece> pieces) {
  assert(!pieces.empty() && pieces.size() <= kMostChainPieces);
  // A state is a set of pieces, and the end at which the chain leaves the last: 2 × piece + end.
  struct State {
    double worth = -HUGE_VAL;
    size_t before = 0;
  };
  const size_t ends = 2 * pieces.size();
  const auto bitOf = [](size_t end) { return size_t{1} << (end / 2); };
  const auto ballAt = [&](size_t end) { return pieces[end / 2].endsRas.at(end % 2); };
  std::vector<State> states(ends << pieces.size());
  size_t required = 0;
  for (size_t end = 0; end < ends; ++end) {
    const ChainPiece& piece = pieces[end / 2];
    if (piece.required) required |= bitOf(end);
    if (!piece.onlyAsBridge) states[(bitOf(end) * ends) + end].worth = piece.worthMm;
  }
  size_t best = 0;
  for (size_t state = 0; state < states.size(); ++state) {
    const size_t set = state / ends;
    const size_t last = state % ends;
    const double worth = states[state].worth;
    if (std::isinf(worth)) continue;
    if ((set & required) == required && !pieces[last / 2].onlyAsBridge &&
        worth > states[best].worth)
      best = state;
    for (size_t next = 0; next < ends; ++next) {
      if ((set & bitOf(next)) != 0) continue;
      const double then =
          worth + pieces[next / 2].worthMm - costOfGap(ballAt(last), ballAt(next ^ 1U));
      State& onward = states[((set | bitOf(next)) * ends) + next];
      if (then > onward.worth) onward = {then, state};
    }
  }
  std::vector<ChainStep> chain;
  for (size_t state = best; state != 0; state = states[state].before)
    chain.push_back({(state % ends) / 2, state % 2 == 0});
  std::ranges::reverse(chain);
  return chain;
}

}  // namespace vergence
