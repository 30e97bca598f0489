// The private module rkdleg._core. The package around it checks and converts what its caller gives,
// and rkdleg/_core.pyi has the types.
#include "session.h"

#include "base/collective.h"
#include "base/units.h"
#include "config/options.h"
#include "input/parameter_store.h"
#include "io/cf_metadata.h"
#include "io/output_parameters.h"
#include "program/driver.h"
#include "simulation/model_arrays.h"

#include <boost/container_hash/hash.hpp>
#include <pybind11/stl.h>

namespace rkdleg::internal::python
{
  namespace
  {
    namespace py = pybind11;

    /// NumPy's arrays come and go as buffers. pybind11's own type for them would misread those of a
    /// later NumPy than it knows.
    using Array = py::object;

    using Assignments = std::vector<std::pair<std::string, std::string>>;
    using Communicator = std::shared_ptr<const MPI_Comm>;

    /// The base of an array, which so stays valid whatever becomes of its source.
    struct Numbers
    {
      std::vector<double> all;
    };

    Array array_of(std::vector<double> &&numbers)
    {
      numbers.reserve(1); // a buffer's address must not be null
      return py::module_::import("numpy").attr("asarray")(Numbers{std::move(numbers)});
    }

    std::vector<double> numbers_of(const Array &array)
    {
      const py::buffer plain = py::module_::import("numpy").attr("require")(array, "=f8", "CA");
      const py::buffer_info numbers = plain.request();
      const auto *const first = static_cast<const double *>(numbers.ptr);
      return {first, first + numbers.size};
    }

    /// A path in it need not be UTF-8.
    py::str text_of(const std::string &bytes, const char *errors = "replace")
    {
      return py::reinterpret_steal<py::str>(
          PyUnicode_DecodeUTF8(bytes.data(), static_cast<py::ssize_t>(bytes.size()), errors));
    }

    py::list texts_of(const std::vector<std::string> &lines)
    {
      py::list texts;
      for (const std::string &line : lines)
        texts.append(text_of(line));
      return texts;
    }

    /// `work` must not touch a Python object.
    template <typename Work>
    auto in_turn(const Work &work)
    {
      const Turn turn;
      require_mpi();
      return work();
    }

    /// During a long call, it lets Python see its signals and hear of the progress.
    class Pulse
    {
    public:
      explicit Pulse(py::function tell) : tell(std::move(tell)) {}

      /// Between two steps. Returns whether Python has raised an exception, such as for Ctrl-C.
      bool beat(Turn &turn, const double time, const double end)
      {
        if (watch.seconds() < 0.1)
          return false;
        turn.pause_for(
            [&]
            {
              try
              {
                if (PyErr_CheckSignals() != 0)
                  throw py::error_already_set();
                tell(time, end, texts_of(std::exchange(lines, {})));
              }
              catch (const py::error_already_set &)
              {
                raised = std::current_exception();
              }
            });
        watch = {};
        require_mpi();
        return raised != nullptr;
      }

      /// With the GIL again. If the call `has_stopped` and this rank did not ask, another has.
      void finish(const bool has_stopped) const
      {
        if (raised)
          std::rethrow_exception(raised);
        if (!has_stopped)
          return;
        PyErr_SetNone(PyExc_KeyboardInterrupt);
        throw py::error_already_set();
      }

      /// The messages that are yet to be told.
      std::vector<std::string> lines;

    private:
      py::function tell;
      Stopwatch watch;
      std::exception_ptr raised;
    };

    /// Throws on all ranks if one has a fault, or if they mean different calls.
    void agree(const MPI_Comm communicator, const std::string &call, const std::string &fault)
    {
      on_every_rank(communicator,
                    [&]
                    {
                      if (!fault.empty())
                        throw InputError(fault);
                    });
      const std::string first = from_first_rank(call, communicator);
      on_every_rank(communicator,
                    [&]
                    {
                      if (call != first)
                        throw InputError(
                            "Rank 0 calls " + first + ", but rank " +
                            std::to_string(rank_in(communicator)) + " calls " + call +
                            ". They share one model, and must make the same calls. For "
                            "a model on each rank, give comm=MPI.COMM_SELF.");
                    });
    }

    Parameters parameters_from(const std::optional<std::string> &file,
                               const Assignments &assignments,
                               const std::optional<std::string> &checkpoint,
                               const MPI_Comm communicator)
    {
      Parameters parameters = default_parameters();
      on_every_rank(communicator,
                    [&]
                    {
                      if (file)
                        read_parameter_file(*file, parameters);
                      else if (checkpoint && assignments.empty())
                        read_parameters_of(*checkpoint, parameters);
                      for (const auto &[name, value] : assignments)
                        parameters.set(name, value, place_of_dictionary);
                    });
      return parameters;
    }

    /// It is destroyed in a Turn, or never if MPI has ended.
    template <typename Held>
    struct InTurn
    {
      void operator()(Held *held) const
      {
        const Turn turn;
        if (may_use_mpi())
          delete held;
      }
    };

    template <typename Held>
    using Holder = std::unique_ptr<Held, InTurn<Held>>;

    /// The ranks that share a model.
    struct Ranks
    {
      Communicator communicator;
      int rank = rank_in(*communicator), size = size_of(*communicator);
    };

    struct Solver
    {
      /// From the values of this rank.
      Model::Vector state_from(const std::vector<double> &values) const
      {
        Model::Vector state = model.state();
        on_every_rank(
            *communicator,
            [&]
            {
              if (values.size() != state.locally_owned_size())
                throw InputError(
                    "The state has " + std::to_string(values.size()) +
                    " numbers, but the model has " + std::to_string(state.locally_owned_size()) +
                    ". Start from model.state, and take that again after the mesh has changed.");
            });
        std::copy(values.begin(), values.end(), state.begin());
        return state;
      }

      /// Unlike a snapshot, it tells of the mesh and the tracers without an elliptic solve.
      ModelCore &core() const { return ModelCore::of(model); }

      Communicator communicator;
      Model model;
    };

    /// A function of Model whose arguments and result pybind11 converts by itself.
    template <typename Result, typename... Arguments>
    auto wrapped(Result (Model::*function)(Arguments...) const)
    {
      return [function](const Solver &self, Arguments... arguments)
      { return in_turn([&] { return (self.model.*function)(arguments...); }); };
    }

    void add_ranks(py::module_ &module)
    {
      py::class_<Ranks, Holder<Ranks>>(module, "Ranks")
          .def(py::init([](const std::optional<int> handle)
                        { return in_turn([&] { return new Ranks{own_communicator(handle)}; }); }))
          .def_static("alone",
                      [] {
                        return in_turn(
                            []
                            { return new Ranks{own_communicator(MPI_Comm_c2f(MPI_COMM_SELF))}; });
                      })
          .def_readonly("rank", &Ranks::rank)
          .def_readonly("size", &Ranks::size)
          .def("agree", [](const Ranks &self, const std::string &call, const std::string &fault)
               { in_turn([&] { agree(*self.communicator, call, fault); }); });
    }

    void add_steps(py::class_<Solver, Holder<Solver>> &solver)
    {
      solver.def("time", wrapped(&Model::time))
          .def("end_time", wrapped(&Model::end_time))
          .def("stable_step", wrapped(&Model::stable_step))
          .def("n_steps", wrapped(&Model::n_steps))
          .def("n_cells", wrapped(&Model::n_cells))
          .def("mass", wrapped(&Model::mass))
          .def("step",
               [](Solver &self, const double until) { in_turn([&] { self.model.step(until); }); })
          .def("restart", [](Solver &self, const std::optional<int> seed)
               { in_turn([&] { self.model.restart(seed); }); })
          .def("advance_to",
               [](Solver &self, const double time, py::function tell)
               {
                 Pulse pulse(std::move(tell));
                 bool has_arrived = false;
                 {
                   Turn turn;
                   require_mpi();
                   has_arrived = self.model.advance_to(
                       time, [&] { return pulse.beat(turn, self.model.time(), time); });
                 }
                 pulse.finish(!has_arrived);
               });
    }

    void add_arrays(py::class_<Solver, Holder<Solver>> &solver)
    {
      solver
          .def("points",
               [](const Solver &self)
               {
                 auto [longitudes, latitudes, areas] = in_turn([&] { return self.model.points(); });
                 return py::make_tuple(array_of(std::move(longitudes)),
                                       array_of(std::move(latitudes)), array_of(std::move(areas)));
               })
          .def("field", [](const Solver &self, const std::string &name)
               { return array_of(in_turn([&] { return self.model.field(name); })); })
          .def("set_fields",
               [](Solver &self, const std::map<std::string, Array> &arrays,
                  const std::map<std::string, GriddedArray> &grids,
                  const std::map<std::string, double> &numbers, const bool balance)
               {
                 std::map<std::string, Model::Values> fields(grids.begin(), grids.end());
                 fields.insert(numbers.begin(), numbers.end());
                 for (const auto &[name, array] : arrays)
                   fields[name] = numbers_of(array);
                 in_turn([&] { self.model.set_fields(fields, balance); });
               })
          .def("sample",
               [](const Solver &self, const std::vector<std::string> &names,
                  const Array &longitudes, const Array &latitudes)
               {
                 const std::vector<double> east = numbers_of(longitudes),
                                           north = numbers_of(latitudes);
                 return array_of(in_turn([&] { return self.model.sample(names, east, north); }));
               })
          .def("spectrum",
               [](const Solver &self, const std::optional<int> degree)
               {
                 auto [rotational, divergent] =
                     in_turn([&] { return self.model.spectrum(degree); });
                 return py::make_tuple(array_of(std::move(rotational)),
                                       array_of(std::move(divergent)));
               })
          .def("set_data", [](Solver &self, const std::string &name, const GriddedArray &array)
               { in_turn([&] { self.model.set_data(name, array); }); })
          .def("state",
               [](const Solver &self)
               {
                 return array_of(in_turn(
                     [&]
                     {
                       const Model::Vector state = self.model.state();
                       return std::vector<double>(state.begin(), state.end());
                     }));
               })
          .def("set_state",
               [](Solver &self, const Array &state, const double time)
               {
                 const std::vector<double> values = numbers_of(state);
                 in_turn([&] { self.model.set_state(self.state_from(values), time); });
               })
          .def("evaluate",
               [](const Solver &self, const double time, const Array &state)
               {
                 std::vector<double> values = numbers_of(state);
                 in_turn(
                     [&]
                     {
                       Model::Vector rate = self.state_from(values);
                       self.model.evaluate(time, rate, rate);
                       values.assign(rate.begin(), rate.end());
                     });
                 return array_of(std::move(values));
               });
    }

    /// Those that latlon.nc gives a field or a tracer.
    NetcdfFile::Attributes attributes_by_name(const Model &model, const std::string &name,
                                              const bool is_air)
    {
      const Shown shown("Model::sample", ModelCore::of(model).solution(), name);
      return shown.field ? attributes_of(*shown.field, is_air) : attributes_of_tracer(name);
    }

    /// The panel, the size, i and j of each of this rank's cells.
    std::vector<unsigned int> own_cells(const CubedSphere &mesh)
    {
      std::vector<unsigned int> own;
      for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      {
        const CellAddress at = mesh.address(cell);
        own.insert(own.end(), {at.panel, at.size, at.i, at.j});
      }
      return own;
    }

    void add_descriptions(py::class_<Solver, Holder<Solver>> &solver)
    {
      solver
          .def("messages", [](const Solver &self)
               { return texts_of(in_turn([&] { return self.model.messages(); })); })
          .def("parameters",
               [](const Solver &self)
               {
                 const auto entries =
                     in_turn([&] { return ParameterStore::of(self.model.parameters()).entries; });
                 py::dict values;
                 for (const ParameterStore::Entry &entry : entries)
                   values[text_of(entry.name)] = text_of(entry.value, "surrogateescape");
                 return values;
               })
          .def("parameter_file", [](const Solver &self)
               { return text_of(in_turn([&] { return self.model.parameters().print(); })); })
          .def("output_fields",
               [](const Solver &self) {
                 return in_turn(
                     [&] { return self.model.parameters().choices(name_of::output_fields); });
               })
          .def("grid_spacing",
               [](const Solver &self)
               {
                 return in_turn(
                     [&]
                     { return Parameters(self.model.parameters()).number("Output/Grid spacing"); });
               })
          .def("time_units",
               [](const Solver &self)
               {
                 return in_turn(
                     [&]
                     {
                       Parameters copy = self.model.parameters();
                       return read_time_units(copy);
                     });
               })
          .def("tracers", [](const Solver &self)
               { return in_turn([&] { return self.core().settings->problem.tracers.names(); }); })
          .def("may_be_air", [](const Solver &self)
               { return in_turn([&] { return may_be_air(self.core().snapshot_with({})); }); })
          .def("attributes", [](const Solver &self, const std::string &name, const bool is_air)
               { return in_turn([&] { return attributes_by_name(self.model, name, is_air); }); })
          .def("mesh_digest",
               [](const Solver &self)
               {
                 const std::vector<unsigned int> cells =
                     in_turn([&] { return own_cells(self.core().mesh()); });
                 return boost::hash_range(cells.begin(), cells.end());
               })
          .def("cells",
               [](const Solver &self)
               {
                 return in_turn(
                     [&] {
                       return dealii::Utilities::MPI::all_gather(*self.communicator,
                                                                 own_cells(self.core().mesh()));
                     });
               });
    }

    void add_solver(py::module_ &module)
    {
      py::class_<Numbers>(module, "Numbers", py::buffer_protocol())
          .def_buffer(
              [](Numbers &own) {
                return py::buffer_info(own.all.data(), static_cast<py::ssize_t>(own.all.size()));
              });
      py::class_<GriddedArray>(module, "Grid")
          .def(py::init(
              [](const Array &longitudes, const Array &latitudes, const Array &values,
                 const std::string &units, const Array &times)
              {
                return GriddedArray{numbers_of(longitudes), numbers_of(latitudes),
                                    numbers_of(values), units, numbers_of(times)};
              }));

      const auto make = [](const Ranks &ranks, const std::optional<std::string> &file,
                           const Assignments &assignments,
                           const std::optional<std::string> &checkpoint)
      {
        return in_turn(
            [&]
            {
              const MPI_Comm communicator = *ranks.communicator;
              Parameters parameters = parameters_from(file, assignments, checkpoint, communicator);
              return new Solver{ranks.communicator,
                                checkpoint ? Model(std::move(parameters), communicator, *checkpoint)
                                           : Model(std::move(parameters), communicator)};
            });
      };
      py::class_<Solver, Holder<Solver>> solver(module, "Solver");
      solver.def(py::init(make))
          .def("copy",
               [](const Solver &self) {
                 return in_turn([&] { return new Solver{self.communicator, self.model.copy()}; });
               })
          .def("save", [](const Solver &self, const std::string &path)
               { in_turn([&] { self.model.save(path); }); });
      add_steps(solver);
      add_arrays(solver);
      add_descriptions(solver);
    }

    /// Returns the text of summary.json. `tell` also gets the last messages, whatever happens.
    py::str run(const Ranks &ranks, const std::optional<std::string> &file,
                const Assignments &assignments, const Start start, const py::function &tell)
    {
      Pulse pulse(tell);
      std::string text;
      bool is_interrupted = false;
      std::exception_ptr failure;
      try
      {
        Turn turn;
        require_mpi();
        const MPI_Comm communicator = *ranks.communicator;
        Checkpoints::start_clock();
        Driver driver(parameters_from(file, assignments, {}, communicator), start, communicator,
                      {[&](const std::string &line) { pulse.lines.push_back(line); },
                       [&](const std::string &line) { pulse.lines.push_back("warning: " + line); },
                       [&](const double time, const double end)
                       {
                         return is_interrupted = dealii::Utilities::MPI::logical_or(
                                    pulse.beat(turn, time, end), communicator);
                       }});
        driver.run();
        on_first_rank(communicator,
                      [&] { text = read_file(driver.output_directory() / summary_name); });
        text = from_first_rank(text, communicator);
      }
      catch (const std::exception &)
      {
        failure = std::current_exception();
      }
      tell(py::none(), py::none(), texts_of(pulse.lines));
      if (failure)
        std::rethrow_exception(failure);
      pulse.finish(is_interrupted);
      return text_of(text);
    }

    void raise(const char *name, const std::string &message)
    {
      const py::object type = py::module_::import("rkdleg._errors").attr(name);
      PyErr_SetObject(type.ptr(), type.attr("from_library")(text_of(message)).ptr());
    }

    // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature
    void translate(const std::exception_ptr thrown)
    try
    {
      std::rethrow_exception(thrown);
    }
    catch (const py::builtin_exception &)
    {
      throw;
    }
    catch (const py::error_already_set &)
    {
      throw;
    }
    catch (const InputError &error)
    {
      raise("InputError", error.what());
    }
    catch (const std::exception &error)
    {
      raise("RunError", message_for(error));
    }

    std::string mpi_library()
    {
      std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text = {};
      int length = 0;
      MPI_Get_library_version(text.data(), &length);
      return text.data();
    }

    void define(py::module_ &module)
    {
      watch_forks();
      py::register_local_exception_translator(translate);
      py::enum_<Start>(module, "Start")
          .value("fresh", Start::fresh)
          .value("overwrite", Start::overwrite)
          .value("resume", Start::resume);
      add_ranks(module);
      add_solver(module);
      module.def("run", run)
          .def("prepare_exit", prepare_exit)
          .def("mpi_library", mpi_library)
          .def("field_names", [] { return field_names(); })
          .def("parse_duration",
               [](const std::string &text)
               {
                 try
                 {
                   return parse_duration(text);
                 }
                 catch (const Complaint &complaint)
                 {
                   throw InputError("The time is \"" + text + "\", " + complaint.what());
                 }
               });
    }
  } // namespace
} // namespace rkdleg::internal::python

PYBIND11_MODULE(_core, module)
{
  rkdleg::internal::python::define(module);
}
