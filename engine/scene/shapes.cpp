#include "engine/scene/shapes.h"

#include <glm/gtc/constants.hpp>

#include <cmath>

namespace vergence {
namespace {

using Stroke = std::vector<glm::vec2>;

/// Adds a sheet of quads. `vertexAt` takes 0..1 on both axes and returns position and normal.
template <class VertexAt>
void addSheet(Mesh& mesh, unsigned columns, unsigned rows, VertexAt vertexAt) {
  for (unsigned row = 0; row <= rows; ++row) {
    for (unsigned column = 0; column <= columns; ++column) {
      const auto here = static_cast<unsigned>(mesh.positions.size());
      const auto [position, normal] = vertexAt(glm::vec2(column, row) / glm::vec2(columns, rows));
      mesh.positions.push_back(position);
      mesh.normals.push_back(normal);
      if (row == rows || column == columns) continue;
      const unsigned above = here + columns + 1;
      mesh.triangles.emplace_back(here, here + 1, above + 1);
      mesh.triangles.emplace_back(here, above + 1, above);
    }
  }
}

glm::vec2 onCircle(float turns) {
  return {std::cos(glm::two_pi<float>() * turns), std::sin(glm::two_pi<float>() * turns)};
}

std::pair<glm::vec3, glm::vec3> flat(const glm::vec2& point) {
  return {glm::vec3(point, 0.0F), glm::vec3(0, 0, 1)};
}

/// Continues a stroke along an ellipse.
Stroke withArc(Stroke stroke, glm::vec2 centre, glm::vec2 radii, float fromTurns, float toTurns) {
  constexpr int kPieces = 10;
  for (int i = 0; i <= kPieces; ++i) {
    const float turns = glm::mix(fromTurns, toTurns, static_cast<float>(i) / kPieces);
    stroke.push_back(centre + radii * onCircle(turns));
  }
  return stroke;
}

/// Lines of even width with round ends and joints.
Mesh pen(const std::vector<Stroke>& strokes) {
  constexpr float kHalfWidth = 0.085F;
  Mesh mesh;
  for (const Stroke& stroke : strokes) {
    for (size_t i = 0; i < stroke.size(); ++i) {
      const glm::vec2 to = stroke[i];
      addSheet(mesh, 1, 10,
               [&](glm::vec2 at) { return flat(to + at.x * kHalfWidth * onCircle(at.y)); });
      if (i == 0 || glm::distance(stroke[i - 1], to) < 1e-4F) continue;
      const glm::vec2 along = to - stroke[i - 1];
      const glm::vec2 across = 2 * kHalfWidth * glm::normalize(glm::vec2(-along.y, along.x));
      addSheet(mesh, 1, 1, [&](glm::vec2 at) {
        return flat(to + (at.x - 1) * along + (at.y - 0.5F) * across);
      });
    }
  }
  return mesh;
}

Stroke letterP() {
  Stroke stroke =
      withArc({{-0.3F, -0.5F}, {-0.3F, 0.5F}}, {0.05F, 0.22F}, {0.28F, 0.28F}, 0.25F, -0.25F);
  stroke.emplace_back(-0.3F, -0.06F);
  return stroke;
}

}  // namespace

Mesh meshOf(Shape shape) {
  Mesh mesh;
  switch (shape) {
    case Shape::Ball:
      addSheet(mesh, 48, 24, [](glm::vec2 at) {
        const glm::vec2 meridian = onCircle((0.5F * at.y) - 0.25F);
        const glm::vec3 point(meridian.x * onCircle(at.x), meridian.y);
        return std::pair(point, point);
      });
      break;
    case Shape::Rod:
      addSheet(mesh, 16, 1, [](glm::vec2 at) {
        return std::pair(glm::vec3(onCircle(at.x), at.y), glm::vec3(onCircle(at.x), 0.0F));
      });
      break;
    case Shape::Square:
      addSheet(mesh, 1, 1, [](glm::vec2 at) { return flat(at - 0.5F); });
      break;
    case Shape::Ring:
      addSheet(mesh, 1, 48,
               [](glm::vec2 at) { return flat(glm::mix(0.86F, 1.0F, at.x) * onCircle(at.y)); });
      break;
    case Shape::LetterR:
      return pen({letterP(), {{0.03F, -0.06F}, {0.34F, -0.5F}}});
    case Shape::LetterL:
      return pen({{{-0.26F, 0.5F}, {-0.26F, -0.5F}, {0.3F, -0.5F}}});
    case Shape::LetterA:
      return pen(
          {{{-0.4F, -0.5F}, {0.0F, 0.5F}, {0.4F, -0.5F}}, {{-0.27F, -0.2F}, {0.27F, -0.2F}}});
    case Shape::LetterP:
      return pen({letterP()});
    case Shape::LetterS:
      return pen({withArc(withArc({}, {0.0F, 0.25F}, {0.3F, 0.25F}, 0.07F, 0.72F), {0.0F, -0.25F},
                          {0.32F, 0.25F}, 0.22F, -0.43F)});
    case Shape::LetterI:
      return pen({{{0.0F, -0.5F}, {0.0F, 0.5F}},
                  {{-0.18F, 0.5F}, {0.18F, 0.5F}},
                  {{-0.18F, -0.5F}, {0.18F, -0.5F}}});
  }
  return mesh;
}

}  // namespace vergence
