#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "app/commands/long_work.h"
#include "engine/core/error.h"

namespace vergence {
namespace {

volatile std::sig_atomic_t interrupted = 0;

/// A second one ends the program at once.
void noteInterrupt(int signal) {
  interrupted = 1;
  std::signal(signal, SIG_DFL);
}

}  // namespace

void runWatched(const std::string& subject, const std::function<void(Progress&)>& work) {
  constexpr int kTicksUntilShown = 50;
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, noteInterrupt);
  Job<void> job(work);
  bool shown = false;
  for (int tick = 1; !job.finished(); ++tick) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    if (interrupted != 0) job.cancel();
    if (tick % kTicksUntilShown != 0 || isatty(STDERR_FILENO) == 0) continue;
    fmt::print(stderr, "\r{:3.0f}%", 100.0 * job.fraction());
    shown = true;
  }
  if (shown) fmt::print(stderr, "\r    \r");
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_DFL);
  try {
    job.take();
  } catch (const Cancelled&) {
    throw Error(subject, "it was interrupted, and nothing was written", "Run it again");
  }
}

}  // namespace vergence
