#include "engine/study/report/html.h"

#include <fmt/format.h>

#include <cmath>

namespace vergence::study {
namespace {

constexpr const char* kDash = "–";

}  // namespace

std::string escaped(std::string_view text) {
  std::string html;
  for (const char character : text) {
    if (std::string_view("<>&\"'").find(character) == std::string_view::npos) {
      html += character;
    } else {
      html += fmt::format("&#{};", static_cast<int>(character));
    }
  }
  return html;
}

std::string element(std::string_view name, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>", name, escaped(text));
}

std::string tableOf(const TextRows& rows, std::string_view kind) {
  std::string html = fmt::format("<div class=wide><table class={}>\n", kind);
  for (const std::vector<std::string>& row : rows) {
    html += "<tr>";
    for (const std::string& cell : row) html += element(&row == rows.data() ? "th" : "td", cell);
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string folded(std::string_view title, std::string_view html) {
  return fmt::format("<details>{}\n{}</details>\n", element("summary", title), html);
}

std::string figure(double number) {
  if (!std::isfinite(number)) return kDash;
  const double size = std::abs(number);
  if (size > 0.0 && size < 0.1) return fmt::format("{:.2g}", number);
  return fmt::format("{:.{}f}", number + 0.0, size >= 100.0 ? 0 : (size >= 10.0 ? 1 : 2));
}

std::string percent(double share) {
  return std::isfinite(share) ? fmt::format("{:.1f}%", 100.0 * share) : kDash;
}

std::string pText(double p) {
  if (std::isnan(p)) return kDash;
  return p < 0.001 ? "< 0.001" : fmt::format("{:.3f}", p);
}

}  // namespace vergence::study
