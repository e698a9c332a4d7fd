#include "engine/io/text/table.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "engine/core/error.h"
#include "engine/core/text.h"

namespace vergence {
namespace {

constexpr std::string_view kDigits = "0123456789";

/// Without the blanks that word processors put in, and with their minus sign made ours.
std::string tidied(std::string_view field) {
  std::string text(field);
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return text;
  for (const auto& [odd, usual] : {std::pair<std::string_view, std::string_view>{"\u00A0", " "},
                                   {"\u202F", " "},
                                   {"\u2212", "-"},
                                   {"\u2019", "'"}}) {
    for (size_t at = 0; (at = text.find(odd, at)) != std::string::npos;)
      text.replace(at, odd.size(), usual);
  }
  return std::string(trimmed(text));
}

/// Whether every `mark` in a number's whole part stands where a thousands separator would.
bool groupsThousands(std::string_view whole, char mark) {
  whole.remove_prefix(std::min(whole.find_first_not_of("+-"), whole.size()));
  const size_t first = whole.find(mark);
  if (first == 0 || first > 3 || whole.front() == '0' || (whole.size() - first) % 4 != 0)
    return false;
  for (size_t i = 0; i < whole.size(); ++i) {
    const bool atMark = i >= first && (i - first) % 4 == 0;
    if (atMark ? whole[i] != mark : kDigits.find(whole[i]) == std::string_view::npos) return false;
  }
  return true;
}

/// A spreadsheet's error values start with "#" too, and their rows must not vanish.
bool startsComment(std::string_view field) {
  const bool error =
      field == "#N/A" ||
      (field.size() > 3 && (field.ends_with('!') || field.ends_with('?')) &&
       field.find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") == std::string_view::npos);
  return field.starts_with('#') && !error;
}

/// The mark that a number proves to be its decimal one; 0 if it proves nothing.
char provenMark(std::string_view field) {
  const size_t last = field.find_last_of(".,");
  if (last == std::string_view::npos) return 0;
  const char mark = field[last];
  if (!groupsThousands(field, mark)) return mark;
  if (field.find(mark) == last) return 0;
  return mark == '.' ? ',' : '.';
}

}  // namespace

std::string_view Rows::takeField() {
  const std::array<char, 3> ends{'\n', separator_, separator_ == ' ' ? '\t' : separator_};
  const std::string_view blanks = separator_ == '\t' ? " " : " \t";
  rest_.remove_prefix(std::min(rest_.find_first_not_of(blanks), rest_.size()));
  size_t from = 0;
  if (rest_.starts_with('"')) {
    // To the first quote that is not doubled.
    do {
      from = rest_.find('"', from + 1) + 1;
    } while (from > 0 && rest_.substr(from).starts_with('"'));
    nextLine_ += static_cast<size_t>(std::ranges::count(rest_.substr(0, from), '\n'));
  }
  const size_t end = std::min(rest_.find_first_of(ends.data(), from, ends.size()), rest_.size());
  const std::string_view field = from > 0 ? rest_.substr(1, from - 2) : rest_.substr(0, end);
  rest_.remove_prefix(end);
  return trimmed(field);
}

bool Rows::next(bool comments) {
  while (!rest_.empty()) {
    line_ = nextLine_++;
    fields_.clear();
    for (bool more = true; more;) {
      fields_.push_back(takeField());
      if (!comments && startsComment(fields_.front()))
        rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
      more = !rest_.empty() && rest_.front() != '\n';
      if (!rest_.empty()) rest_.remove_prefix(1);
    }
    while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
    if (!fields_.empty() && (comments || !startsComment(fields_.front()))) return true;
  }
  return false;
}

NumberStyle::NumberStyle(Rows rows, const Reading& reading) {
  if (reading.options.decimal == DecimalMark::Comma) decimal_ = ',';
  if (reading.options.decimal != DecimalMark::Automatic) return;
  std::pair<size_t, std::string> doubt;
  while (rows.next()) {
    for (const std::string_view field : rows.fields()) {
      const std::string text = tidied(field);
      const bool numeric = text.find_first_not_of("0123456789.,+-eE' ") == std::string::npos &&
                           text.find_first_of(kDigits) != std::string::npos;
      const char mark = numeric ? provenMark(text) : '\0';
      if (mark != 0) decimal_ = mark;
      if (mark != 0 && parse(text)) return;
      if (numeric && doubt.first == 0 && text.find(',') != std::string::npos)
        doubt = {rows.line(), text};
    }
  }
  decimal_ = '.';
  if (doubt.first == 0) return;
  throwAtLine(reading, doubt.first,
              fmt::format("\"{}\" could have a decimal comma or a thousands separator",
                          excerpt(doubt.second)),
              "Say which with --set open.decimal=comma or point");
}

std::optional<std::string> NumberStyle::plain(std::string_view field) const {
  std::string text = tidied(field);
  const size_t mark = std::min(text.find(decimal_), text.size());
  if (const size_t other = text.find_first_of(decimal_ == '.' ? ",' " : ".' ");
      other != std::string::npos) {
    const char separator = text[other];
    if (text.rfind(separator) > mark || !groupsThousands(text.substr(0, mark), separator))
      return std::nullopt;
    std::erase(text, separator);
  }
  std::ranges::replace(text, decimal_, '.');
  return text;
}

std::optional<double> NumberStyle::parse(std::string_view field) const {
  const std::optional<std::string> text = plain(field);
  return text ? parseNumber(*text) : std::nullopt;
}

std::optional<int64_t> NumberStyle::parseWhole(std::string_view field) const {
  const std::string text = plain(field).value_or("");
  int64_t whole = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), whole);
  const std::string_view after(end, text.data() + text.size());
  if (error == std::errc() &&
      (after.empty() ||
       (after.front() == '.' && after.find_first_not_of('0', 1) == std::string_view::npos))) {
    return whole;
  }
  const double number = parseNumber(text).value_or(0.5);
  if (number != std::floor(number) || std::abs(number) > 9e15) return std::nullopt;
  return static_cast<int64_t>(number);
}

std::string csvText(std::string_view text) {
  if (text.empty()) return {};
  const size_t first = text.find_first_not_of(' ');
  const bool formula = first != std::string_view::npos && first == text.find_first_of("=+-@\t\r\n");
  std::string field(1, '"');
  if (formula) field += '\'';
  for (const char character : text) field.append(character == '"' ? 2 : 1, character);
  return field + '"';
}

void throwAtLine(const Reading& reading, size_t line, std::string_view cause,
                 std::string_view remedy) {
  throw Error(reading.path.string(), fmt::format("line {}: {}", line, cause), remedy);
}

}  // namespace vergence
