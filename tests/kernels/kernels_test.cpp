#include <gmock/gmock.h>

#include <random>

#include "engine/volume/filter/filtering.h"
#include "kernels/runner.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

using kernels::Block;
using kernels::Filter;
using kernels::Operation;

std::vector<Filter> everyFilter() {
  std::vector<Filter> all;
  for (int operation = 0; operation <= static_cast<int>(Operation::MeanDifference); ++operation) {
    for (const bool flat : {false, true})
      all.push_back({static_cast<Operation>(operation), flat, 2, 1.2F, 300.0F, -1000.0F, 1000.0F});
  }
  return all;
}

Block noisyBlock() {
  Block block{{23, 14, 9}, {}};
  std::mt19937 random(3);
  while (block.values.size() < block.size.count())
    block.values.push_back(static_cast<float>(random() % 2000) - 1000.0F);
  return block;
}

TEST(Kernels, BlocksOfAnyShapeGiveTheWholeVolumesBits) {
  const auto volume = std::make_shared<const Volume>(obliqueNoise({29, 13, 7}, 5));
  Progress progress;
  for (const Filter& filter : everyFilter()) {
    // The edge measure follows a denoising, whose border it needs too.
    const FilterChain chain =
        filter.operation >= Operation::ChiSquared
            ? FilterChain{Filter{Operation::Diffusion, filter.flat, 3, 1.0F, 300.0F}, filter}
            : FilterChain{filter};
    Volume header = headerOf(*volume);
    const VoxelSource source = filteredSource(sourceOf(volume), header, chain, {});
    const Voxels whole = source.read(source.whole(), progress);
    EXPECT_NE(valuesOf(whole, header, {}), valuesOf(volume->voxels, *volume, {}));
    // Rows of five are too short for vectors, and so take the arithmetic that CUDA takes.
    for (const glm::ivec3& side : {glm::ivec3(5, 6, 2), glm::ivec3(11, 4, 7)}) {
      Voxels joined = makeVoxels(source.type, source.whole().count());
      for (const VoxelBox& tile : tilesOf(source.whole(), side))
        copyOverlap(source.read(tile, progress), tile, joined, source.whole());
      EXPECT_TRUE(joined == whole) << static_cast<int>(filter.operation) << filter.flat;
    }
  }
}

TEST(Kernels, CudaAgreesWithTheCpu) {
  if (!kernels::hasCudaDevice())
    GTEST_SKIP() << "There is no CUDA device, so the CUDA kernels have NOT been run.";
  for (const Filter& filter : everyFilter())
    EXPECT_TRUE(agree(filterOnCpu(filter, noisyBlock()), filterWithCuda(filter, noisyBlock())));
}

TEST(Kernels, ADeviceIsCheckedOnceForEachFilterAndThenTrusted) {
  float error = 0.0F;
  kernels::Runner runner([&](const Filter& filter, const Block& block) {
    Block result = filterOnCpu(filter, block);
    result.values.back() += error;
    return result;
  });
  const Filter mean{Operation::Mean};
  const Filter median{Operation::Median};
  runner.run(mean, noisyBlock());
  runner.run(median, {{3, 3, 3}, std::vector<float>(27, 5.0F)});
  error = 1.0F;
  EXPECT_NE(runner.run(mean, noisyBlock()).values, filterOnCpu(mean, noisyBlock()).values);
  EXPECT_FALSE(runner.takeWarning());

  EXPECT_EQ(runner.run(median, noisyBlock()).values, filterOnCpu(median, noisyBlock()).values);
  EXPECT_THAT(runner.takeWarning().value_or(""), testing::HasSubstr("differs"));
  EXPECT_EQ(runner.run(mean, noisyBlock()).values, filterOnCpu(mean, noisyBlock()).values);
  EXPECT_FALSE(runner.usesDevice() || runner.takeWarning());
}

TEST(Kernels, AnErrorOfTheDeviceCostsOneWarningAndNoResult) {
  // The real one, if there is no device for it.
  const auto failing = [](const Filter& filter, const Block& block) {
    return kernels::hasCudaDevice() ? throw std::runtime_error("out of memory")
                                    : filterWithCuda(filter, block);
  };
  kernels::Runner runner(failing);
  EXPECT_EQ(runner.run({}, noisyBlock()).values, filterOnCpu({}, noisyBlock()).values);
  EXPECT_THAT(runner.takeWarning().value_or(""), testing::HasSubstr("it failed"));
  EXPECT_FALSE(runner.usesDevice());
}

}  // namespace
}  // namespace vergence::test
