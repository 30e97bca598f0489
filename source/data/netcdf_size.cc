// The library does not tell where a variable lies in the file, so this walks the header, as the
// specifications of the NetCDF classic formats and of the HDF5 superblock lay it out.
#include "data/netcdf_size.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

namespace rkdleg::internal
{
  namespace
  {
    /// Sizes are doubles, so that a damaged header cannot make them wrap around.
    class HeaderWalk
    {
    public:
      HeaderWalk(std::istream &stream, const double start) : position(start), stream(stream) {}

      /// 0 beyond the end of the file.
      double number(const int bytes, const bool is_big_endian = true)
      {
        std::array<char, 8> digits = {};
        stream.seekg(static_cast<std::streamoff>(std::min(position, 1e18)));
        stream.read(digits.data(), bytes);
        position += bytes;
        double value = 0;
        for (int k = 0; k < bytes && stream; ++k)
          value = 256 * value + (digits[is_big_endian ? k : bytes - 1 - k] & 0xff);
        return value;
      }

      bool is_within_file() const { return !stream.fail(); }

      double position;

    private:
      std::istream &stream;
    };

    double padded_to_four(const double bytes)
    {
      return 4 * std::ceil(bytes / 4);
    }

    double classic_size(HeaderWalk walk, const int version)
    {
      const auto count = [&] { return walk.number(version == 5 ? 8 : 4); };
      const auto skip = [&](const double bytes) { walk.position += padded_to_four(bytes); };
      const auto size_of_type = [&]
      {
        constexpr std::array<double, 12> sizes = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
        return sizes[static_cast<std::size_t>(std::min(walk.number(4), 11.))];
      };
      const auto repeat = [&](const auto &read)
      {
        for (auto left = static_cast<long>(std::min(count(), 1e9));
             left > 0 && walk.is_within_file(); --left)
          read();
      };
      // A list has a tag and a length, and each item starts with its name.
      const auto each_item = [&](const auto &read)
      {
        skip(4);
        repeat(
            [&]
            {
              skip(count());
              read();
            });
      };
      const auto skip_attribute = [&]
      {
        const double size = size_of_type();
        skip(size * count());
      };

      double n_records = count();
      if (n_records >= (version == 5 ? 0x1p63 : 0x1p32 - 1))
        n_records = 0; // a stream, which does not know its length
      std::vector<double> lengths;
      each_item([&] { lengths.push_back(count()); });
      each_item(skip_attribute);

      double end = 0, end_of_first_record = 0;
      std::vector<double> parts_of_a_record;
      each_item(
          [&]
          {
            double bytes = 1;
            bool has_records = false;
            repeat(
                [&]
                {
                  const double index = count();
                  const double length = index < static_cast<double>(lengths.size())
                                            ? lengths[static_cast<std::size_t>(index)]
                                            : 1;
                  has_records |= length == 0;
                  bytes *= std::max(length, 1.);
                });
            each_item(skip_attribute);
            bytes *= size_of_type();
            count(); // the same size, but cut off at 4 GB
            double &own_end = has_records ? end_of_first_record : end;
            own_end = std::max(own_end, walk.number(version == 1 ? 4 : 8) + bytes);
            if (has_records)
              parts_of_a_record.push_back(bytes);
          });

      double record = 0;
      for (const double bytes : parts_of_a_record)
        record += parts_of_a_record.size() == 1 ? bytes : padded_to_four(bytes);
      return std::max(
          {walk.position, end, n_records > 0 ? end_of_first_record + (n_records - 1) * record : 0});
    }

    /// The superblock has the end of the file as its third address.
    double hdf5_size(HeaderWalk walk)
    {
      const double version = walk.number(1);
      walk.position = version < 2 ? 13 : 9;
      const int width = static_cast<int>(std::min(walk.number(1), 8.));
      walk.position = (version == 0 ? 24 : version == 1 ? 28 : 12) + 2 * width;
      const double end = walk.number(width, false);
      return std::max(end, walk.position);
    }
  } // namespace

  double promised_netcdf_size(std::istream &stream)
  {
    std::string start(8, '\0');
    stream.read(start.data(), 8);
    stream.clear();
    if (start.rfind("CDF", 0) == 0 && (start[3] == 1 || start[3] == 2 || start[3] == 5))
      return classic_size({stream, 4}, start[3]);
    if (start == "\x89HDF\r\n\x1a\n")
      return hdf5_size({stream, 8});
    return 0;
  }
} // namespace rkdleg::internal
