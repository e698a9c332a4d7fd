// Rows of fields, and the numbers in them, as people and spreadsheets write them.
#pragma once

#include <optional>

#include "engine/io/reading.h"

namespace vergence {

class Rows {
 public:
  /// A `separator` of ' ' means any run of blanks. Fields may be quoted, even across lines.
  Rows(std::string_view text, char separator, size_t firstLine = 1)
      : rest_(text), separator_(separator), nextLine_(firstLine) {}

  /// Moves to the next row that is neither blank nor a "#" comment, unless those are
  /// wanted. False at the end.
  bool next(bool comments = false);

  /// Without quotes and outer blanks, and without any empty ones at the row's end.
  const std::vector<std::string_view>& fields() const { return fields_; }
  size_t line() const { return line_; }
  /// What follows this row, for looking ahead with another `Rows`.
  std::string_view rest() const { return rest_; }

 private:
  std::string_view takeField();

  std::string_view rest_;
  char separator_;
  size_t nextLine_;
  size_t line_ = 0;
  std::vector<std::string_view> fields_;
};

/// Reads numbers with the decimal mark that the whole table uses.
class NumberStyle {
 public:
  /// Looks through all that follows in `rows`. Throws Error if nothing settles whether a number
  /// like 1,234 has a decimal comma.
  NumberStyle(Rows rows, const Reading& reading);

  std::optional<double> parse(std::string_view field) const;
  /// Exactly, even beyond what a double holds. "12", "12.000" and "1.2e1" are all 12.
  std::optional<int64_t> parseWhole(std::string_view field) const;

 private:
  std::optional<std::string> plain(std::string_view field) const;

  char decimal_ = '.';
};

/// A user's text as one quoted field, which no spreadsheet takes for a formula.
std::string csvText(std::string_view text);

/// Throws the Error for a line of a text file.
[[noreturn]] void throwAtLine(const Reading& reading, size_t line, std::string_view cause,
                              std::string_view remedy);

}  // namespace vergence
