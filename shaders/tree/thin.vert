// A thin vessel or a tuft, as a blurred rectangle with the area that it would truly cover.
#include "tree/colour.glsl"
#include "tree/selection.glsl"

layout(location = 0) in vec2 aWeightAndLevel;
uniform float uLeastWidth;

noperspective out vec4 vEdges;  // how far beyond the start, the end and each side, in blurs
flat out vec4 vColourAndGain;
flat out float vCrowding;

const float kQuarterPi = 0.785398;

void main() {
  Strand strand = strandAt(gl_VertexID >> 2);
  bool tuft = has(strand, kTuft);
  bool marked = has(strand, kMarked);
  vec3 axis = strand.end.xyz - strand.start.xyz;
  float span = length(axis);

  vec2 part = vec2(0.0, 1.0);
  // A side branch starts within its parent, which has covered that much already.
  if (has(strand, kSideBranch)) part.x = strand.start.w / (span + 1e-30);
  if (!tuft && !marked) keep(part, -widthBeyondThin(strand));
#if CLIPPED
  for (int i = 0; i < uPlaneCount; ++i)
    keep(part, -vec2(dot(uPlanes[i], vec4(strand.start.xyz, 1.0)), dot(uPlanes[i], vec4(strand.end.xyz, 1.0))));
#endif
  keepInView(part, vec4(strand.start.xyz, 0.0), vec4(strand.end.xyz, 0.0), 32.0);
  float gain = aWeightAndLevel.x * shareShown(strand);

  vec4 start = mix(strand.start, strand.end, part.x);
  vec4 end = mix(strand.start, strand.end, part.y);
  vec2 pixelsPerMm = -1.0 / (uPixel * vec2(start.z, end.z));
  vec2 from = start.xy * pixelsPerMm.x;
  vec2 way = end.xy * pixelsPerMm.y - from;
  float lengthPx = length(way);
  way = lengthPx > 1e-4 ? way / lengthPx : vec2(1.0, 0.0);
  vec2 across = vec2(-way.y, way.x);
  vec3 middle = 0.5 * (start.xyz + end.xyz);
  vec3 sight = normalize(middle);
  float sine = span > 0.0 ? length(cross(sight, axis)) / span : 1.0;

  // Off the axis of the view, perspective widens things.
  float offAxis = uPixel * dot(from, across);
  vec2 radii = vec2(tuft ? strand.end.w : start.w, tuft ? strand.end.w : end.w) * pixelsPerMm;
  radii *= sqrt(1.0 + offAxis * offAxis);
  bool unknown = !tuft && strand.start.w + strand.end.w == 0.0 || tuft && strand.end.w == 0.0;
  radii = max(radii, 0.5 * max(uLeastWidth, float(unknown)));
  if (marked) radii = vec2(0.5 * uLeastWidth);
  vec2 ends = vec2(0.0, lengthPx);
  float blur = 1.0;
  float inLine = 1.0;
  if (tuft) {
    float scale = 0.5 * (pixelsPerMm.x + pixelsPerMm.y);
    float deviation = strand.start.w * scale;
    blur = sqrt(1.0 + 6.0 * deviation * deviation);
    sine = mix(kQuarterPi, sine, strand.alignment);
    ends += max(0.1 * blur - 0.5 * lengthPx, 0.0) * vec2(-1.0, 1.0);
    float radius = 0.5 * (radii.x + radii.y);
    radii = vec2(min(radius, 0.2 * blur));
    gain *= radius / radii.x * strand.memberLength * (part.y - part.x) * scale * sine / (ends.y - ends.x);
    inLine = max(strand.alignment, 0.0);
    sine += 0.065 * (1.0 - inLine);  // Those that lie across the view show more.
  } else {
    // Half a disc has the area of this much more length.
    if (span == 0.0) ends.x -= kQuarterPi * radii.x;
    if (has(strand, kTip) && part.y == 1.0) ends.y += kQuarterPi * radii.y;
  }

  bool last = (gl_VertexID & 1) != 0;
  float radius = last ? radii.y : radii.x;
  vec2 corner = vec2(last ? ends.y + blur : ends.x - blur, (radius + blur) * float((gl_VertexID & 2) - 1));
  vEdges = vec4(corner.x - ends, corner.y + radius, corner.y - radius) / blur;
  gl_Position = vec4(pictureOf(uPixel * (from + corner.x * way + corner.y * across)),
                     bufferDepth(last ? end.z : start.z), 1.0);
  if (part.x > part.y || !(gain > 0.0)) gl_Position = kNowhere;

  // The mean of the light on a cylinder at this slant, as solids are lit.
  float depth = cueDepth(middle);
  vec3 colour = colourOf(valueOf(strand, tuft ? strand.end.w : 0.5 * (start.w + end.w), aWeightAndLevel.y));
  colour = max((tinted(colour, depth) + 0.055) * (0.33 + 0.48 * sine) - 0.055, 0.0);
  vColourAndGain = vec4(marked ? kMarkColour : fogged(colour, depth), gain);
  vCrowding = 0.62 * inLine;
}
