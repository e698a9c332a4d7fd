// Draws a scan for red and cyan glasses: anaglyph SCAN OUT.png
#include <vergence/vergence.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: anaglyph SCAN OUT.png");
  vergence::Studio studio;
  studio.set("mode", "demip");
  studio.set("stereo", "anaglyph");
  for (const std::string& warning : studio.open({argv[1]})) std::cerr << warning << '\n';
  studio.writePng(argv[2], 512, 512);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
