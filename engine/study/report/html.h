#pragma once

#include <string>
#include <vector>

namespace vergence::study {

/// Text that stays text, in an element or a quoted attribute.
std::string escaped(std::string_view text);
/// `<name>text</name>`, with the text escaped.
std::string element(std::string_view name, std::string_view text);

/// The first row is the heading. All is escaped.
using TextRows = std::vector<std::vector<std::string>>;
std::string tableOf(const TextRows& rows, std::string_view kind = "numbers");
/// Closed at first.
std::string folded(std::string_view title, std::string_view html);

/// To three figures, or a dash for NaN.
std::string figure(double number);
std::string percent(double share);
std::string pText(double p);

}  // namespace vergence::study
