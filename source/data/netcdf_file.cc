#include "data/netcdf_file.h"
#include "base/text.h"
#include "base/units.h"

#include <rkdleg/base/errors.h>

#include <netcdf.h>

#include <array>
#include <numeric>
#include <utility>

#include <unistd.h>

namespace rkdleg::internal
{
  static_assert(NetcdfFile::global == NC_GLOBAL);

  namespace
  {
    /// Those of a text such as "-9999.f" or "0, 8000", up to the first word that is none.
    std::vector<double> numbers_in(const std::string &text)
    {
      std::vector<double> values;
      for (std::size_t at = 0; (at = text.find_first_not_of(" ,;[]", at)) != std::string::npos;)
      {
        const std::size_t end = std::min(text.find_first_of(" ,;]", at), text.size());
        const std::string word = text.substr(at, end - at);
        try
        {
          values.push_back(parse_number(word.substr(0, word.find_last_not_of("fFsSbLdD") + 1)));
        }
        catch (const Complaint &)
        {
          break;
        }
        at = end;
      }
      return values;
    }
  } // namespace

  NetcdfFile::NetcdfFile(const std::filesystem::path &path, const Mode mode)
      : path(path), absolute(std::filesystem::weakly_canonical(std::filesystem::absolute(path))),
        mode(mode), process(::getpid())
  {
    // The library would take a relative path such as "https://..." for an address.
    if (mode == Mode::create)
      check(nc_create(absolute.c_str(), NC_CLOBBER | NC_64BIT_OFFSET, &id));
    else
      check(nc_open(absolute.c_str(), mode == Mode::read ? NC_NOWRITE : NC_WRITE, &id));
    if (mode != Mode::read)
    {
      int old_mode = 0;
      nc_set_fill(id, NC_NOFILL, &old_mode);
    }
  }

  NetcdfFile::~NetcdfFile()
  {
    if (id >= 0)
      nc_close(id);
  }

  void NetcdfFile::close()
  {
    check(nc_sync(id));
    check(nc_close(std::exchange(id, -1)));
  }

  void NetcdfFile::reopen_after_fork() const
  {
    if (process == ::getpid())
      return;
    int own = -1;
    check(nc_open(absolute.c_str(), NC_NOWRITE, &own));
    nc_close(std::exchange(id, own));
    process = ::getpid();
  }

  void NetcdfFile::check(const int status) const
  {
    if (status == NC_ENOMEM)
      throw std::bad_alloc();
    if (status != NC_NOERR)
      throw RunError((mode == Mode::read ? "Cannot read " : "Cannot write ") + path.string() +
                     ": " + nc_strerror(status) +
                     (mode == Mode::read ? ". Check that it is a whole NetCDF file."
                                         : ". Check the free space and the permissions."));
  }

  std::vector<std::string> NetcdfFile::groups() const
  {
    int count = 0;
    check(nc_inq_grps(id, &count, nullptr));
    std::vector<int> ids(count);
    check(nc_inq_grps(id, nullptr, ids.data()));
    std::vector<std::string> names;
    for (const int group : ids)
    {
      std::array<char, NC_MAX_NAME + 1> buffer = {};
      check(nc_inq_grpname(group, buffer.data()));
      names.emplace_back(buffer.data());
    }
    return names;
  }

  int NetcdfFile::n_variables() const
  {
    int count = 0;
    check(nc_inq_nvars(id, &count));
    return count;
  }

  std::optional<int> NetcdfFile::find(const std::string &variable) const
  {
    int found = 0;
    return nc_inq_varid(id, variable.c_str(), &found) == NC_NOERR ? std::optional(found)
                                                                  : std::nullopt;
  }

  int NetcdfFile::variable(const std::string &name) const
  {
    int found = 0;
    check(nc_inq_varid(id, name.c_str(), &found));
    return found;
  }

  std::string NetcdfFile::name(const int variable) const
  {
    std::array<char, NC_MAX_NAME + 1> buffer = {};
    check(nc_inq_varname(id, variable, buffer.data()));
    return buffer.data();
  }

  int NetcdfFile::type(const int variable) const
  {
    nc_type found = NC_NAT;
    check(nc_inq_vartype(id, variable, &found));
    return found;
  }

  bool NetcdfFile::is_numeric(const int variable) const
  {
    return type(variable) != NC_CHAR && type(variable) < NC_STRING;
  }

  std::vector<int> NetcdfFile::dimensions(const int variable) const
  {
    int count = 0;
    check(nc_inq_varndims(id, variable, &count));
    std::vector<int> ids(count);
    check(nc_inq_vardimid(id, variable, ids.data()));
    return ids;
  }

  std::string NetcdfFile::dimension_name(const int dimension) const
  {
    std::array<char, NC_MAX_NAME + 1> buffer = {};
    check(nc_inq_dimname(id, dimension, buffer.data()));
    return buffer.data();
  }

  std::size_t NetcdfFile::length(const int dimension) const
  {
    std::size_t count = 0;
    check(nc_inq_dimlen(id, dimension, &count));
    return count;
  }

  std::string NetcdfFile::spelling(const int variable, const std::string &attribute) const
  {
    int count = 0;
    check(nc_inq_varnatts(id, variable, &count));
    std::string found = attribute;
    for (int k = 0; k < count; ++k)
    {
      std::array<char, NC_MAX_NAME + 1> buffer = {};
      check(nc_inq_attname(id, variable, k, buffer.data()));
      if (buffer.data() == attribute)
        return attribute;
      if (folded(buffer.data()) == folded(attribute))
        found = buffer.data();
    }
    return found;
  }

  std::optional<int> NetcdfFile::attribute_type(const int variable,
                                                const std::string &attribute) const
  {
    nc_type found = NC_NAT;
    return nc_inq_atttype(id, variable, spelling(variable, attribute).c_str(), &found) == NC_NOERR
               ? std::optional(found)
               : std::nullopt;
  }

  std::string NetcdfFile::text(const int variable, const std::string &name) const
  {
    const std::string attribute = spelling(variable, name);
    const int kind = attribute_type(variable, attribute).value_or(NC_NAT);
    if (kind != NC_CHAR && kind != NC_STRING)
      return "";
    std::size_t size = 0;
    check(nc_inq_attlen(id, variable, attribute.c_str(), &size));
    std::string value(size, '\0');
    if (kind == NC_CHAR)
      check(nc_get_att_text(id, variable, attribute.c_str(), value.data()));
    else if (std::vector<char *> strings(size); size > 0)
    {
      check(nc_get_att_string(id, variable, attribute.c_str(), strings.data()));
      value = strings[0] != nullptr ? strings[0] : "";
      nc_free_string(size, strings.data());
    }
    return trimmed(value.substr(0, value.find('\0')));
  }

  std::vector<double> NetcdfFile::numbers(const int variable, const std::string &name) const
  {
    const std::string attribute = spelling(variable, name);
    const int kind = attribute_type(variable, attribute).value_or(NC_CHAR);
    if (kind == NC_CHAR || kind >= NC_STRING)
      return numbers_in(text(variable, attribute));
    std::size_t size = 0;
    check(nc_inq_attlen(id, variable, attribute.c_str(), &size));
    std::vector<double> values(size);
    check(nc_get_att_double(id, variable, attribute.c_str(), values.data()));
    return values;
  }

  std::vector<double> NetcdfFile::read(const int variable, const Shape &start,
                                       const Shape &count) const
  {
    std::vector<double> values(
        std::accumulate(count.begin(), count.end(), std::size_t{1}, std::multiplies<>()));
    reopen_after_fork();
    check(nc_get_vara_double(id, variable, start.data(), count.data(), values.data()));
    return values;
  }

  NetcdfFile::Shape NetcdfFile::chunk_shape(const int variable) const
  {
    Shape chunk(dimensions(variable).size());
    int storage = 0;
    check(nc_inq_var_chunking(id, variable, &storage, chunk.data()));
    return storage == NC_CHUNKED ? chunk : Shape();
  }

  void NetcdfFile::cache_chunks(const int variable, const std::size_t bytes) const
  {
    const Shape chunk = chunk_shape(variable);
    if (chunk.empty())
      return;
    std::size_t one = 0;
    check(nc_inq_type(id, type(variable), nullptr, &one));
    one = std::accumulate(chunk.begin(), chunk.end(), one, std::multiplies<>());
    // HDF5 advises a prime number of slots. With a preemption of 1, it would keep all chunks that
    // are read only in part, beyond any size.
    check(nc_set_var_chunk_cache(id, variable, std::max(one + 1024, bytes), bytes > one ? 10007 : 7,
                                 0));
  }

  int NetcdfFile::add_dimension(const std::string &name, const std::size_t length)
  {
    int dimension = 0;
    check(nc_def_dim(id, name.c_str(), length, &dimension));
    return dimension;
  }

  int NetcdfFile::add_variable(const std::string &name, const int type,
                               const std::vector<int> &dimensions, const Attributes &attributes)
  {
    int variable = 0;
    check(nc_def_var(id, name.c_str(), type, static_cast<int>(dimensions.size()), dimensions.data(),
                     &variable));
    set(variable, attributes);
    return variable;
  }

  void NetcdfFile::set(const int variable, const Attributes &attributes)
  {
    for (const auto &[attribute, value] : attributes)
      if (!value.empty())
        check(nc_put_att_text(id, variable, attribute.c_str(), value.size(), value.data()));
  }

  void NetcdfFile::set(const int variable, const std::string &attribute, const int value)
  {
    check(nc_put_att_int(id, variable, attribute.c_str(), NC_INT, 1, &value));
  }

  void NetcdfFile::end_definitions()
  {
    check(nc_enddef(id));
  }

  void NetcdfFile::write(const int variable, const Shape &start, const Shape &count,
                         const double *values)
  {
    check(nc_put_vara_double(id, variable, start.data(), count.data(), values));
  }
} // namespace rkdleg::internal
