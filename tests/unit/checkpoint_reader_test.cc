// Files whose checksums are right, but whose content no run can have written.
#include "../message_of.h"
#include "io/checkpoint_format.h"
#include "io/checkpoint_reader.h"

#include <rkdleg/base/errors.h>

#include <gtest/gtest.h>

#include <fcntl.h>

namespace rkdleg::internal::checkpoint_reader_test
{
  using nlohmann::json;

  /// Six panels of one cell each, the last of them split in four, with one number a cell.
  struct Forgery
  {
    json header = json::parse(R"({"cells": 9, "numbers_per_cell": 1, "parameters": {}, "state": {
      "time": 60, "steps": 2, "evaluations": 6, "cell_evaluations": 54, "next_adaptation": 90,
      "seconds": {"setup": 0, "stepping": 0, "adaptation": 0, "output": 0},
      "output_interval": 60, "output_times": [0, 60],
      "initial": {"mass": 1, "energy": 1, "enstrophy": 1}}})");
    std::vector<Entry> table = {{0, 0, 0, 0, 0}, {1, 0, 0, 0, 0}, {2, 0, 0, 0, 0},
                                {3, 0, 0, 0, 0}, {4, 0, 0, 0, 0}, {5, 1, 0, 0, 0},
                                {5, 1, 1, 0, 0}, {5, 1, 0, 1, 0}, {5, 1, 1, 1, 0}};
    double mode = 1;
    std::uint32_t version = 1;

    /// The cause for which it is refused.
    std::string damage(const std::string &text) const
    {
      const std::string path = testing::TempDir() + "rkdleg_" + std::to_string(::getpid()) + ".bin";
      File file(path, O_WRONLY | O_CREAT | O_TRUNC);
      Preamble preamble = {signature, version, static_cast<std::uint32_t>(text.size()), 0};
      preamble.checksum = checksum_of(preamble, text.data(), text.size());
      file.write_at(0, &preamble, sizeof(preamble));
      file.append(text);
      for (Entry entry : table)
      {
        entry.checksum = checksum_of(entry, &mode, sizeof(mode));
        file.write_at(file.size(), &entry, sizeof(entry));
      }
      for (std::size_t k = 0; k < table.size(); ++k)
        file.write_at(file.size(), &mode, sizeof(mode));

      std::string cause = tests::message_of<RunError>(
          [&]
          {
            const CheckpointReader reader(path);
            reader.verify_cells(0, reader.n_cells);
            reader.verify_mesh();
          });
      std::filesystem::remove(path);
      return cause;
    }

    std::string damage() const { return damage(header.dump()); }
  };

  TEST(CheckpointReader, TakesCellsInAnyOrder)
  {
    Forgery forgery;
    std::reverse(forgery.table.begin(), forgery.table.end());
    EXPECT_EQ(forgery.damage(), "nothing was thrown");
  }

  TEST(CheckpointReader, TakesCellsDownToLevel16)
  {
    Forgery forgery;
    for (std::uint16_t level = 2; level <= 17; ++level)
    {
      const std::uint32_t last = (1U << level) - 1;
      forgery.table.pop_back();
      for (std::uint32_t child = 0; child < 4; ++child)
        forgery.table.push_back({5, level, last - 1 + child % 2, last - 1 + child / 2, 0});
      forgery.header["cells"] = forgery.table.size();
      EXPECT_PRED_FORMAT2(testing::IsSubstring, level <= 16 ? "nothing was thrown" : "no place",
                          forgery.damage());
    }
  }

  TEST(CheckpointReader, RefusesAHeaderOfAnotherShape)
  {
    for (const std::string text : {"", "{", "[]", "{}", R"({"cells": 1e999})"})
      EXPECT_PRED_FORMAT2(testing::IsSubstring, "its header", Forgery().damage(text)) << text;
    Forgery forgery;
    forgery.version = 0;
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "version 0", forgery.damage());
  }

  TEST(CheckpointReader, RefusesValuesThatNoRunHas)
  {
    // The huge counts give the file's true size modulo 2^64.
    for (const auto &[place, value, cause] : std::vector<std::array<std::string, 3>>{
             {"/cells", "9.5", "cells"},
             {"/cells", "2305843009213693961", "too few"},
             {"/numbers_per_cell", "2305843009213693953", "too few"},
             {"/numbers_per_cell", "0", "no cells"},
             {"/parameters", "[1]", "its header"},
             {"/state/time", "null", "its header"},
             {"/state/time", "-1", "times"},
             {"/state/steps", "-1", "steps"},
             {"/state/evaluations", "1e30", "evaluations"},
             {"/state/output_interval", "-60", "times"},
             {"/state/output_times", "[]", "times"},
             {"/state/output_times", "[-1, 60]", "times"},
             {"/state/output_times", "[0, 60, 30]", "times"},
             {"/state/output_times", "[0, 61]", "times"}})
    {
      Forgery forgery;
      forgery.header[json::json_pointer(place)] = json::parse(value);
      EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, forgery.damage()) << place << " " << value;
    }
    Forgery forgery;
    forgery.mode = std::nan("");
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "not finite", forgery.damage());
  }

  TEST(CheckpointReader, RefusesTracersThatNoRunHas)
  {
    const std::string one = R"([{"mass": -1, "scale": 2, "has_had_source": false}])";
    for (const auto &[tracers, added, cause] : std::vector<std::array<std::string, 3>>{
             {one, "[1, 2]", "nothing was thrown"},
             {one, "[]", "nothing was thrown"},
             {one, "[1]", "added masses"},
             {one, "[1, null]", "its header"},
             {"null", "[]", "its header"},
             {R"([{"mass": 1, "scale": -1, "has_had_source": true}])", "[]", "scale"}})
    {
      Forgery forgery;
      forgery.version = 3;
      forgery.header["state"]["tracers"] = json::parse(tracers);
      forgery.header["state"]["added"] = json::parse(added);
      EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, forgery.damage()) << tracers << added;
    }
  }

  TEST(CheckpointReader, RefusesAMemoryOfTheStepsThatNoRunHas)
  {
    const json sound = {{"bound", 60},
                        {"formula_rate", 0},
                        {"friction_rate", 1},
                        {"sizes", {1, 2}},
                        {"changes", {0, 0}}};
    for (const auto &[change, cause] : std::vector<std::array<std::string, 2>>{
             {"{}", "nothing was thrown"},
             {R"({"bound": 0})", "memory of the steps"},
             {R"({"formula_rate": -1})", "memory of the steps"},
             {R"({"changes": []})", "memory of the steps"},
             {R"({"sizes": [1], "changes": [1]})", "memory of the steps"},
             {R"({"sizes": 1})", "its header"}})
    {
      Forgery forgery;
      forgery.header["state"]["step_memory"] = sound;
      forgery.header["state"]["step_memory"].update(json::parse(change));
      EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, forgery.damage()) << change;
    }
  }

  TEST(CheckpointReader, AllocatesNoMoreThanTheFileHolds)
  {
    Forgery forgery;
    forgery.table.clear();
    forgery.header["cells"] = 0;
    forgery.header["numbers_per_cell"] = std::uint64_t{1} << 48;
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "no cells", forgery.damage());
  }

  TEST(CheckpointReader, RefusesCellsThatDoNotTileTheSphere)
  {
    const auto with_last = [](const Entry &entry)
    {
      Forgery forgery;
      forgery.table.back() = entry;
      return forgery.damage();
    };
    for (const Entry &entry : std::vector<Entry>{{6, 1, 1, 1, 0},
                                                 {21, 1, 1, 1, 0},
                                                 {5, 33, 1, 1, 0},
                                                 {5, 1, 1 << 28, 1, 0},
                                                 {5, 1, 1, 1 << 28, 0}})
      EXPECT_EQ(with_last(entry), "cell 8 has no place on the sphere");

    // Twice the same, within another, too small, too large, and beyond the panel's edge.
    for (const Entry &entry : std::vector<Entry>{
             {5, 1, 0, 0, 0}, {4, 1, 1, 1, 0}, {5, 2, 2, 2, 0}, {5, 0, 0, 0, 0}, {5, 1, 2, 1, 0}})
      EXPECT_EQ(with_last(entry), "its cells overlap or leave gaps");
  }
} // namespace rkdleg::internal::checkpoint_reader_test
