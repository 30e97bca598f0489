#include "data/file_formats.h"
#include "base/text.h"
#include "base/units.h"
#include "data/netcdf_size.h"

#include <rkdleg/base/errors.h>

#include <algorithm>
#include <fstream>

namespace rkdleg::internal
{
  namespace
  {
    /// In its cure, FILE stands for the path, and RESULT for a new file.
    struct ForeignFormat
    {
      std::size_t offset;
      std::string signature, name, cure;
    };

    std::string run_command(const std::string &command)
    {
      return "Convert it with: " + command;
    }

    ForeignFormat format_of(const std::string &start)
    {
      using namespace std::string_literals;
      const std::string gdal = run_command("gdal_translate -of netCDF FILE RESULT"),
                        save = "Save it as NetCDF, with its longitudes and latitudes.";
      ForeignFormat grib = {0, "GRIB", "GRIB", run_command("cdo -f nc4 copy FILE RESULT")};
      const std::vector<ForeignFormat> formats = {
          grib,
          {0, "PK\3\4", "a zip archive", "Unpack it with: unzip FILE"},
          {257, "ustar", "a tar archive", "Unpack it with: tar -xkf FILE"},
          {0, "\x1f\x8b", "compressed with gzip", run_command("gzip -d < FILE > RESULT")},
          {0, "BZh", "compressed with bzip2", run_command("bzip2 -d < FILE > RESULT")},
          {0, "\3757zXZ", "compressed with xz", run_command("xz -d < FILE > RESULT")},
          {0, "\x28\xb5\x2f\xfd", "compressed with zstd", run_command("zstd -d < FILE > RESULT")},
          {0, "II*\0"s, "a TIFF or GeoTIFF image", gdal},
          {0, "MM\0*"s, "a TIFF or GeoTIFF image", gdal},
          {0, "II+\0"s, "a TIFF or GeoTIFF image", gdal},
          {0, "MM\0+"s, "a TIFF or GeoTIFF image", gdal},
          {0, "\x0e\x03\x13\x01", "HDF4", gdal},
          {0, "netcdf ", "CDL, the text that ncdump prints", run_command("ncgen -o RESULT FILE")},
          {0, "version https://git-lfs", "a pointer of Git LFS",
           "Fetch the data with: git lfs pull"},
          {0, "\x93NUMPY", "a NumPy array", save},
          {0, "MATLAB", "a MATLAB file", save},
          {0, "BUFR", "BUFR, which holds observations", "Give a gridded analysis instead."},
          {0, "RKDLEGCP", "a checkpoint", "Go on from it with --resume, or give a latlon.nc."}};
      for (const ForeignFormat &format : formats)
        if (start.size() > format.offset &&
            start.compare(format.offset, format.signature.size(), format.signature) == 0)
          return format;

      const std::string text = folded(start), again = "Download or copy the data again.";
      const auto has = [&](const std::string &word)
      { return text.find(word) != std::string::npos; };
      const bool is_text =
          std::none_of(start.begin(), start.end(), [](const char c) { return (c & 0xff) < 9; });
      if (start.empty())
        return {0, "", "empty", again};
      if (is_text && (has("<html") || has("<!doctype html")))
        return {0, "", "an HTML page, such as a failed download leaves", again};
      if (is_text && has("ncols") && has("cellsize"))
        return {0, "", "an ESRI ASCII grid", gdal};
      if (is_text && has("dset ") && has("xdef"))
        return {0, "", "a GrADS control file", run_command("cdo -f nc4 import_binary FILE RESULT")};
      if (is_text)
        return {0, "",
                "text that starts " +
                    in_quotes(as_utf8(
                        start.substr(0, std::min<std::size_t>(start.find_first_of("\r\n"), 40)))),
                "If it has rows of longitude, latitude and value, convert it with: gdal_translate "
                "-of netCDF FILE RESULT"};
      if (start.find("GRIB") != std::string::npos) // after a bulletin's or an archive's header
        return grib;
      return {0, "", "in an unknown binary format", save};
    }
  } // namespace

  std::unique_ptr<NetcdfFile> open_whole_netcdf(const std::filesystem::path &path)
  {
    std::ifstream stream(path, std::ios::binary);
    const double needed = promised_netcdf_size(stream);
    // The library would read zeros beyond the end of a classic file.
    if (const auto size = static_cast<double>(std::filesystem::file_size(path)); size < needed)
      throw Complaint("is cut short: it has " + exact_text(size) +
                      " bytes, and its contents need " + exact_text(needed) +
                      " or more. Download or copy it again.");
    try
    {
      return std::make_unique<NetcdfFile>(path, NetcdfFile::Mode::read);
    }
    catch (const RunError &error)
    {
      if (needed > 0 || !stream.is_open())
        throw Complaint(std::string("does not open. ") + error.what());
    }

    std::string start(1 << 14, '\0');
    stream.clear();
    start.resize(
        stream.seekg(0).read(start.data(), static_cast<std::streamsize>(start.size())).gcount());
    ForeignFormat format = format_of(start);
    if (const std::size_t at = format.cure.find("RESULT"); at != std::string::npos)
      format.cure.replace(at, 6, converted_name());
    if (const std::size_t at = format.cure.find("FILE"); at != std::string::npos)
      format.cure.replace(at, 4, shell_word(path));
    throw Complaint("is not NetCDF: it is " + format.name + ". " + format.cure);
  }

  std::string cure_for_projection(const std::filesystem::path &path,
                                  const bool names_its_projection)
  {
    return std::string("Convert it with \"gdalwarp ") +
           (names_its_projection ? "" : "-s_srs EPSG:CODE ") +
           "-t_srs EPSG:4326 -r bilinear -ot Float32 -dstnodata nan -of netCDF " +
           shell_word(path) + " " + converted_name() + "\"" +
           (names_its_projection ? "." : ", where CODE is that of its projection.") +
           " Then give its units in Topography/Units.";
  }

  std::string converted_name()
  {
    std::string name = "converted.nc";
    std::error_code ignored;
    for (unsigned int k = 2; std::filesystem::exists(name, ignored); ++k)
      name = "converted_" + std::to_string(k) + ".nc";
    return name;
  }
} // namespace rkdleg::internal
