#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <memory>
#include <utility>

namespace vergence {

/// Unwinds work that its owner no longer wants.
class Cancelled : public std::exception {};

/// Shared by the thread that works and the one that watches.
class Progress {
 public:
  /// Called by the worker at short intervals. Throws Cancelled once `cancel` has been called.
  void report(double fraction) {
    fraction_ = fraction;
    if (cancelled_) throw Cancelled();
  }
  /// The same, naming what is being done from now on. `activity` must be a literal.
  void report(double fraction, const char* activity) {
    activity_ = activity;
    report(fraction);
  }
  void cancel() { cancelled_ = true; }
  double fraction() const { return fraction_; }
  const char* activity() const { return activity_; }

 private:
  std::atomic<double> fraction_ = 0.0;
  std::atomic<const char*> activity_ = "Opening";
  std::atomic<bool> cancelled_ = false;
};

/// Runs `Result work(Progress&)` on a thread of its own. Destroying it cancels and joins.
template <class Result>
class Job {
 public:
  template <class Work>
  explicit Job(Work work)
      : result_(std::async(std::launch::async,
                           [this, work = std::move(work)] { return work(progress_); })) {}
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() { cancel(); }

  void cancel() { progress_.cancel(); }
  double fraction() const { return progress_.fraction(); }
  const char* activity() const { return progress_.activity(); }
  bool finished() const {
    return result_.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  }
  /// Waits for the result, or rethrows what the work threw. Call it once.
  Result take() { return result_.get(); }

 private:
  Progress progress_;
  std::future<Result> result_;
};

}  // namespace vergence
