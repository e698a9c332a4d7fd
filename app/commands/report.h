#pragma once

#include <glm/glm.hpp>
#include <nlohmann/json_fwd.hpp>

#include <string>
#include <vector>

namespace vergence {

using Json = nlohmann::ordered_json;

template <class Vector>
auto listOf(const Vector& vector) {
  std::vector<typename Vector::value_type> list(Vector::length());
  for (int i = 0; i < Vector::length(); ++i) list[i] = vector[i] + 0;  // no negative zeros
  return list;
}

inline std::vector<std::vector<double>> rowsOf(const glm::dmat4& matrix) {
  const glm::dmat4 rows = glm::transpose(matrix);
  return {listOf(rows[0]), listOf(rows[1]), listOf(rows[2]), listOf(rows[3])};
}

/// Indented, ending in a newline. Bytes that are not UTF-8, as a file's name may have, become
/// U+FFFD.
std::string jsonText(const Json& value);

/// Prints an object as JSON, or as one line for each field.
void printReport(const Json& fields, bool json);

}  // namespace vergence
