// A projection's colour is already a display value. It hides what is behind it as far as it is
// bright, so over black it comes out unchanged.
vec3 projectOver(vec3 colour, vec3 behind) {
  colour = clamp(colour, 0.0, 1.0);
  gCover = max(colour.r, max(colour.g, colour.b));
  return colour + (1.0 - gCover) * behind;
}
