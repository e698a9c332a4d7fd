// The field of the brick cache itself, read at chosen points by the shaders' own function.
#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "engine/volume/ray_space.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

/// Values span about 2000, and change by at most 150 a voxel.
Volume waves(const glm::ivec3& size, const glm::dvec3& spacingMm) {
  return volumeOf(size, spacingMm, [&](const glm::dvec3& ras) {
    const glm::dvec3 at = ras / spacingMm;
    return 500.0 * (std::sin((0.11 * at.x) + (0.07 * at.y) + 1.0) +
                    std::cos((0.13 * at.z) - (0.09 * at.y) + (0.03 * at.x)));
  });
}

struct Mosaic {
  Mosaic(Volume given, bool smooth)
      : volume(std::make_shared<const Volume>(std::move(given))),
        maker{
            std::make_shared<const BrickSource>(pyramidOf(volume), TexelCoding(), glm::dvec2(0.0)),
            {.coding = {}, .smooth = smooth},
            {}},
        atlas(tree(), maker.format, 1e9, brick(tree().root())),
        program(reader(smooth)) {}

  static gl::ShaderSource reader(bool smooth) {
    FieldVariant field;
    field.scans = field.bricked = 1;
    field.smooth = smooth ? 1 : 0;
    gl::ShaderSource source =
        gl::assembleShader("raycast/field.glsl", rayDefines(field, true, false));
    source.text += R"(
      layout(local_size_x = 8) in;
      layout(binding = 0, std430) buffer Points { vec4 bPoints[]; };
      void main() {
        vec3 index = bPoints[gl_GlobalInvocationID.x].xyz;
        bPoints[gl_GlobalInvocationID.x].xy = vec2(levelAt(index), blockMaximum(vec3(cellAt(index))));
      })";
    return source;
  }

  const BrickTree& tree() const { return maker.source->tree; }
  const Brick& brick(BrickId id) {
    Progress progress;
    return made.contains(id) ? made.at(id) : made[id] = maker.make(id, progress);
  }

  /// Keeps the bricks that it takes to show each of these cells at its level, and no others.
  void arrange(const std::vector<std::pair<glm::ivec3, int>>& cells) {
    std::set<BrickId, std::greater<>> wanted{tree().root()};
    for (const auto& [cell, finest] : cells) {
      for (int level = finest; level < tree().levelCount(); ++level)
        wanted.insert(tree().idOf({level, cell >> tree().halvings(level)}));
    }
    std::vector<BrickId> had = atlas.ids();
    std::ranges::sort(had);
    for (const BrickId id : had) {
      if (!wanted.contains(id)) atlas.remove(id);
    }
    for (const BrickId id : wanted) {
      if (!atlas.has(id)) atlas.put(brick(id));
    }
    atlas.commit();
  }

  /// The value at each, and the bound that rays skip by.
  std::vector<glm::vec4> read(std::vector<glm::vec4> points) const {
    const std::span<std::byte> bytes = std::as_writable_bytes(std::span(points));
    const gl::Buffer buffer = gl::makeBuffer(bytes);
    program.use();
    program.set("uLevelFromTexel", 0, glm::vec2(1.0F, 0.0F));
    program.set("uLevelFromBlock", glm::vec2(1.0F, 0.0F));
    program.set("uVoxelCount", 0, glm::vec3(volume->grid.size));
    program.set("uPerCacheTexel", 0, 1.0F / glm::vec3(atlas.texels()));
    glBindTextureUnit(unit::kFirstScan, atlas.brickTexture());
    glBindTextureUnit(unit::kFirstLayout, atlas.layoutTexture());
    glBindTextureUnit(unit::kBlocks, atlas.maximaTexture());
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer.name());
    glDispatchCompute(static_cast<GLuint>(points.size() / 8), 1, 1);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glGetNamedBufferSubData(buffer.name(), 0, std::ssize(bytes), bytes.data());
    return points;
  }

  /// Between points 0.002 voxels apart, across the faces and edges that meet at a cell's low
  /// corner, and across that corner.
  float largestJump(const glm::ivec3& cell) {
    std::vector<glm::vec4> points;
    std::uniform_real_distribution<float> share(-1.0F, 1.0F);
    for (int i = 0; i < 4000; ++i) {
      const glm::vec3 crossed((glm::ivec3(1 + (i % 7)) >> glm::ivec3(0, 1, 2)) & 1);
      const glm::vec3 way = glm::vec3(share(random), share(random), share(random));
      const glm::vec3 point = glm::vec3(glm::dvec3(cell * kBrickSide) - kBrickLead) +
                              (1.0F - crossed) * way * way * way * 33.0F;
      for (const float side : {-0.001F, 0.001F})
        points.emplace_back(glm::max(point + side * crossed * glm::sign(way), 0.0F), 0.0F);
    }
    points = read(points);
    float largest = 0.0F;
    for (size_t i = 0; i < points.size(); ++i) {
      largest = std::max(largest, std::abs(points[i].x - points[i ^ 1U].x));
      overshoot = std::max(overshoot, points[i].x - points[i].y);
    }
    return largest;
  }

  gl::HeadlessContext context;
  std::shared_ptr<const Volume> volume;
  BrickMaker maker;
  std::map<BrickId, Brick> made;
  BrickAtlas atlas;
  gl::Program program;
  std::mt19937 random{1};
  float overshoot = 0.0F;
};

// The slope of the field itself gives up to 0.3, and a transition's a few times as much.
constexpr float kNoJump = 2.0F;

/// Each of the eight cells round a corner is fine or coarse, in every combination.
std::vector<float> jumpsOfEveryArrangement(Mosaic& mosaic) {
  std::vector<float> jumps;
  for (unsigned number = 0; number < 256; ++number) {
    const unsigned fine = number ^ (number >> 1U);
    std::vector<std::pair<glm::ivec3, int>> cells;
    forEachIndex(glm::ivec3(1), glm::ivec3(2), [&](const glm::ivec3& cell) {
      cells.emplace_back(cell, fine >> cells.size() & 1U);
    });
    mosaic.arrange(cells);
    const float jump = mosaic.largestJump(glm::ivec3(2));
    if (fine != 0 && fine != 255) jumps.push_back(jump);
  }
  return jumps;
}

TEST(BrickJoins, NoArrangementOfTwoLevelsHasAJump) {
  Mosaic mosaic(waves(glm::ivec3(128), glm::dvec3(1.0)), true);
  EXPECT_LT(std::ranges::max(jumpsOfEveryArrangement(mosaic)), kNoJump);
  EXPECT_LT(mosaic.overshoot, 1e-3F);
}

TEST(BrickJoins, WithoutSmoothingEveryMixedArrangementHasOne) {
  Mosaic mosaic(waves(glm::ivec3(128), glm::dvec3(1.0)), false);
  EXPECT_GT(std::ranges::min(jumpsOfEveryArrangement(mosaic)), 2.0F * kNoJump);
}

TEST(BrickJoins, NorHaveAnyLevelsSideBySideAndOriginalSamplesStayAsTheyAre) {
  for (const auto& [size, spacing] :
       {std::pair(glm::ivec3(170, 150, 139), glm::dvec3(1.0)),
        std::pair(glm::ivec3(200, 131, 70), glm::dvec3(1.0, 1.0, 3.0))}) {
    Mosaic mosaic(waves(size, spacing), true);
    ASSERT_GE(mosaic.tree().levelCount(), 4);
    for (int trial = 0; trial < 120; ++trial) {
      const auto upTo = [&](int count) { return static_cast<int>(mosaic.random() % count); };
      const glm::ivec3 inner = mosaic.tree().cells() - 1;
      const glm::ivec3 corner = 1 + glm::ivec3(upTo(inner.x), upTo(inner.y), upTo(inner.z));
      std::vector<std::pair<glm::ivec3, int>> cells{{corner - 1, 0}};
      forEachIndex(corner - 1, corner,
                   [&](const glm::ivec3& cell) { cells.emplace_back(cell, upTo(5)); });
      mosaic.arrange(cells);
      ASSERT_LT(mosaic.largestJump(corner), kNoJump) << trial;

      std::vector<glm::vec4> voxels;
      forEachIndex(corner * kBrickSide - 4, corner * kBrickSide - 1,
                   [&](const glm::ivec3& voxel) { voxels.emplace_back(voxel, 0); });
      const std::vector<glm::vec4> values = mosaic.read(voxels);
      for (size_t i = 0; i < voxels.size(); ++i)
        ASSERT_NEAR(values[i].x, mosaic.volume->valueAt(voxels[i]), 0.02);
    }
    EXPECT_LT(mosaic.overshoot, 1e-3F);
  }
}

TEST(BrickJoins, CoarseLevelsLieWhereTheirVoxelsDo) {
  const glm::dvec3 slope(3.0, -5.0, 7.0);
  for (const bool smooth : {false, true}) {
    Mosaic mosaic(volumeOf(glm::ivec3(256, 128, 64), glm::dvec3(1.0),
                           [&](const glm::dvec3& ras) { return glm::dot(slope, ras); }),
                  smooth);
    for (int level = 0; level < mosaic.tree().levelCount(); ++level) {
      mosaic.arrange({{{3, 1, 0}, level}});
      const glm::vec4 point(110.3F, 47.1F, 18.6F, 0.0F);
      EXPECT_NEAR(mosaic.read(std::vector(8, point)).front().x, mosaic.volume->valueBetween(point),
                  0.01)
          << level;
    }
  }
}

}  // namespace
}  // namespace vergence::test
