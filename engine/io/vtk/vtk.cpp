#include "engine/io/vtk/vtk.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/core/text.h"
#include "engine/data/mesh.h"
#include "engine/io/voxel_data.h"
#include "engine/io/vtk/xml_file.h"

namespace vergence::vtk {
namespace {

/// The array that a PointData or CellData names as its scalars, or else its first.
pugi::xml_node scalarsOf(pugi::xml_node data) {
  const pugi::xml_node named =
      data.find_child_by_attribute("DataArray", "Name", data.attribute("Scalars").value());
  return named ? named : data.child("DataArray");
}

Volume readImage(const XmlFile& file, Reading& reading) {
  const pugi::xml_node image = file.dataset();
  const pugi::xml_node piece = image.child("Piece");
  if (piece.next_sibling("Piece")) reading.unsupported("an image in several pieces");
  const bool ofCells = !scalarsOf(piece.child("PointData"));
  const pugi::xml_node array = scalarsOf(piece.child(ofCells ? "CellData" : "PointData"));
  const auto extent = file.numbers(piece, "Extent", 6);
  const auto origin = file.numbers(image, "Origin", 3, {0, 0, 0});
  const auto spacing = file.numbers(image, "Spacing", 3, {1, 1, 1});
  const auto direction = file.numbers(image, "Direction", 9, {1, 0, 0, 0, 1, 0, 0, 0, 1});
  if (!image.attribute("Spacing")) reading.assumeSpacing(glm::dvec3(1.0));

  glm::dmat4 map(1.0);
  glm::dvec3 first(0.0);
  glm::dvec3 size(0.0);
  for (size_t i = 0; i < 3; ++i) {
    const auto axis = static_cast<int>(i);
    map[axis] = glm::dvec4(direction[i], direction[i + 3], direction[i + 6], 0.0) * spacing[i];
    map[3][axis] = origin[i];
    first[axis] = extent[2 * i] + (ofCells ? 0.5 : 0.0);
    size[axis] = extent[(2 * i) + 1] - extent[2 * i] + (ofCells ? 0.0 : 1.0);
  }
  const Grid grid = checkedGrid(reading, size, file.rasFromFile() * glm::translate(map, first));
  const size_t components =
      std::clamp<size_t>(file.count(array, "NumberOfComponents"), 1, 1U << 16U);
  const size_t frame = reading.chooseFrame(static_cast<double>(components));
  Volume volume{grid, file.values(array, grid.count() * components)};
  keepInterleaved(volume.voxels, components, frame);
  return volume;
}

/// Calls `visit` with the point numbers of each of a piece's Lines, Polys or Strips.
template <class Visit>
void forEachCell(const XmlFile& file, pugi::xml_node piece, const std::string& kind, size_t points,
                 const Reading& reading, Visit visit) {
  const size_t count = file.count(piece, ("NumberOf" + kind).c_str());
  if (count == 0) return;
  const auto arrayNamed = [&](const char* name) {
    return piece.child(kind.c_str()).find_child_by_attribute("Name", name);
  };
  const auto checked = [&](double number, size_t least, size_t end) {
    if (number >= static_cast<double>(least) && number < static_cast<double>(end))
      return static_cast<uint32_t>(number);
    reading.malformed(fmt::format("its {} refer to points that it does not have", kind));
  };
  const std::vector<double> offsets = file.doubles(arrayNamed("offsets"), count);
  const std::vector<double> corners =
      file.doubles(arrayNamed("connectivity"), checked(offsets.back(), 0, 3 * kMostPoints));
  std::vector<uint32_t> cell;
  size_t next = 0;
  for (const double offset : offsets) {
    cell.clear();
    for (const size_t end = checked(offset, next, corners.size() + 1); next < end; ++next) {
      cell.push_back(checked(corners[next], 0, points));
    }
    visit(cell);
  }
}

/// vmtk's name first, then any array that calls itself a radius.
pugi::xml_node radiiOf(pugi::xml_node data) {
  const pugi::xml_node vmtk = data.find_child_by_attribute("Name", "MaximumInscribedSphereRadius");
  return vmtk ? vmtk : data.find_child([](pugi::xml_node array) {
    const std::string name = lowered(array.attribute("Name").value());
    return (name.find("radius") != std::string::npos || name.starts_with("radii")) &&
           array.attribute("NumberOfComponents").as_int(1) == 1;
  });
}

/// A line that starts at a point of an earlier one branches from it. So does one that first
/// retraces it, as each of vmtk's does from the inlet, with copies of its points.
void addLines(const XmlFile& file, pugi::xml_node piece, std::span<const glm::vec3> points,
              Reading& reading, Tree& tree) {
  const pugi::xml_node array = radiiOf(piece.child("PointData"));
  if (!array) reading.warn("its lines have no radii, so they are drawn as thin as can be");
  const std::vector<double> radii =
      array ? file.doubles(array, points.size()) : std::vector<double>(points.size());
  const std::vector<uint32_t> placeOf = firstAtSamePlace(points);
  std::vector<int32_t> nodeOf(points.size(), Tree::kNoParent);
  forEachCell(file, piece, "Lines", points.size(), reading, [&](std::vector<uint32_t>& line) {
    for (uint32_t& point : line)
      point = radii[point] == radii[placeOf[point]] ? placeOf[point] : point;
    const auto known = [&](uint32_t point) { return nodeOf[point] != Tree::kNoParent; };
    if (!line.empty() && !known(line.front()) && known(line.back())) std::ranges::reverse(line);
    int32_t parent = Tree::kNoParent;
    for (const uint32_t point : line) {
      const bool retraced =
          known(point) && (parent == Tree::kNoParent || tree.parents[nodeOf[point]] == parent);
      if (retraced) {
        parent = nodeOf[point];
        continue;
      }
      tree.parents.push_back(std::exchange(parent, static_cast<int32_t>(tree.parents.size())));
      tree.positions.push_back(points[point]);
      tree.radii.push_back(
          radii[point] > 0.0 && radii[point] < 1e15 ? static_cast<float>(radii[point]) : 0.0F);
      if (!known(point)) nodeOf[point] = parent;
    }
  });
}

Content readPolyData(const XmlFile& file, Reading& reading) {
  const glm::dmat4 rasFromFile = file.rasFromFile();
  std::vector<glm::vec3> points;
  std::vector<glm::uvec3> triangles;
  Tree tree;
  for (const pugi::xml_node piece : file.dataset().children("Piece")) {
    const size_t count = file.count(piece, "NumberOfPoints");
    if (count == 0) continue;
    const auto first = static_cast<uint32_t>(points.size());
    const std::vector<double> xyz =
        file.doubles(piece.child("Points").child("DataArray"), 3 * count);
    for (size_t i = 0; i < xyz.size(); i += 3) {
      points.push_back(
          reading.checkedPoint(transformPoint(rasFromFile, {xyz[i], xyz[i + 1], xyz[i + 2]})));
    }
    forEachCell(file, piece, "Polys", count, reading, [&](const std::vector<uint32_t>& at) {
      for (size_t i = 2; i < at.size(); ++i)
        triangles.push_back(first + glm::uvec3(at[0], at[i - 1], at[i]));
    });
    forEachCell(file, piece, "Strips", count, reading, [&](const std::vector<uint32_t>& at) {
      for (size_t i = 2; i < at.size(); ++i) {
        triangles.push_back(first + glm::uvec3(at[i - 2 + (i % 2)], at[i - 1 - (i % 2)], at[i]));
      }
    });
    if (file.count(piece, "NumberOfLines") == 0) continue;
    if (triangles.empty()) {
      addLines(file, piece, std::span(points).subspan(first), reading, tree);
    } else {
      reading.warn("it has both surfaces and lines, and the lines were left out");
    }
  }
  if (!triangles.empty()) return weldedMesh(points, std::move(triangles));
  if (tree.parents.empty()) reading.unsupported("neither surfaces nor lines");
  return tree;
}

}  // namespace

bool isVtkXml(std::string_view start) {
  return start.find("<VTKFile") != std::string_view::npos;
}

Content read(Reading& reading, std::string_view bytes) {
  const XmlFile file(reading, bytes);
  const std::string_view type = file.dataset().name();
  if (type == "ImageData") return readImage(file, reading);
  if (type == "PolyData") return readPolyData(file, reading);
  reading.unsupported(fmt::format("VTK data of the type \"{}\"", excerpt(type)));
}

}  // namespace vergence::vtk
