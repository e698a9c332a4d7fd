#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace vergence {

/// Bad input, or a failure outside the program. A bug trips an assertion instead.
class Error : public std::runtime_error {
 public:
  /// Reads "subject: cause. Remedy." The subject is a file's name wherever there is one.
  Error(std::string_view subject, std::string_view cause, std::string_view remedy)
      : std::runtime_error(std::string(subject) + ": " + std::string(cause) + ". " +
                           std::string(remedy) + "."),
        causeAt_(subject.size() + 2),
        causeSize_(cause.size()),
        remedySize_(remedy.size()) {}

  /// For saying the same of another subject. Both are empty if it was reworded.
  std::string_view cause() const { return {what() + causeAt_, causeSize_}; }
  std::string_view remedy() const {
    return {what() + (remedySize_ > 0 ? causeAt_ + causeSize_ + 2 : 0), remedySize_};
  }

  /// From the whole text of another.
  static Error reworded(const std::string& message) { return Error(message); }

 private:
  explicit Error(const std::string& message) : std::runtime_error(message) {}

  size_t causeAt_ = 0;
  size_t causeSize_ = 0;
  size_t remedySize_ = 0;
};

/// An option or setting that cannot be taken as written.
class UsageError : public Error {
 public:
  using Error::Error;
};

}  // namespace vergence
