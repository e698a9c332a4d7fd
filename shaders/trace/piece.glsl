// The part of a trace round one section, from midway to the section before to midway to the next. The
// centre and the quadratic form of its ellipse are quadratic B-splines of those three sections', so
// the surface is smooth across pieces, and evens out a single section that lies askew.

struct Piece {
  mat4 localFromBox;
  vec4 centres[3];
  mat3 shapes[3];
  vec4 faces[2];  // planes, which face into it
  vec4 caps;      // how far it bulges beyond each, at the ends of a trace
};
layout(binding = 0, std430) readonly buffer Pieces { Piece bPieces[]; };

// Below 0 inside.
float fieldOf(Piece piece, vec3 point) {
  vec2 depths = vec2(dot(piece.faces[0], vec4(point, 1.0)), dot(piece.faces[1], vec4(point, 1.0)));
  float along = depths.x / max(depths.x + depths.y, 1e-6);
  vec2 beyond = min(depths, 0.0) / max(piece.caps.xy, 1e-6) * sign(piece.caps.xy);
  // Just beyond a face with no cap the spline goes on, for the sake of the gradient.
  float s = clamp(along, piece.caps.x > 0.0 ? 0.0 : -0.5, piece.caps.y > 0.0 ? 1.0 : 1.5);
  vec3 weights = vec3(0.5 * (1.0 - s) * (1.0 - s), 0.5 + s * (1.0 - s), 0.5 * s * s);
  vec3 away = point - mat3(piece.centres[0].xyz, piece.centres[1].xyz, piece.centres[2].xyz) * weights;
  return dot(weights, vec3(dot(away, piece.shapes[0] * away), dot(away, piece.shapes[1] * away), dot(away, piece.shapes[2] * away))) +
         dot(beyond, beyond) - 1.0;
}
