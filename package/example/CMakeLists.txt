cmake_minimum_required(VERSION 3.25)
project(Anaglyph LANGUAGES CXX)

find_package(Vergence 0.1 REQUIRED)
add_executable(anaglyph anaglyph.cpp)
target_link_libraries(anaglyph PRIVATE Vergence::engine)
