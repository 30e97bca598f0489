#pragma once

#include <rkdleg/base/errors.h>
#include <rkdleg/base/parameters.h>
#include <rkdleg/cases/case.h>
#include <rkdleg/data/gridded_array.h>
#include <rkdleg/diagnostics/snapshot.h>

#include <deal.II/lac/la_parallel_vector.h>

#include <map>
#include <variant>

namespace rkdleg
{
  namespace internal
  {
    class ModelCore;
  }

  /// All parameters with their defaults, also those of whatever has been registered so far.
  Parameters default_parameters();

  /// Sets the parameters that a .prm, .json or .xml file names. Throws an InputError with the place
  /// of the first fault. It does not communicate: each rank reads the file.
  void read_parameter_file(const std::filesystem::path &path, Parameters &parameters);

  /// The solver as an object: a mesh, a state on it, and the scheme that advances the state.
  ///
  /// It writes no file unasked, installs no signal handler and prints nothing. All ranks of its
  /// communicator call its functions together and with the same times, except those that are
  /// marked *local*. All of them then get the same InputError or RunError, if there is one.
  class Model
  {
  public:
    /// The type of states and rates.
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// The nodes of a rank's cells, cell by cell. A node on a face is listed for each of its cells.
    struct Points
    {
      std::vector<double> longitudes; ///< in degrees east, from 0 to 360
      std::vector<double> latitudes;  ///< in degrees north
      std::vector<double> areas;      ///< in m^2; they integrate as the scheme does
    };

    /// Of one field: in SI units at the rank's points(), or on a global grid, or one for all.
    using Values = std::variant<std::vector<double>, GriddedArray, double>;

    /// The mean of half the squared wind, in m^2/s^2, by the degree of the harmonics from 0 on.
    struct Spectrum
    {
      std::vector<double> rotational; ///< of the part without divergence
      std::vector<double> divergent;  ///< of the part without vorticity
    };

    /// The case's initial state at time 0, on a mesh that Adaptation/Indicator has refined for it.
    /// The caller has started MPI, with a dealii::Utilities::MPI::MPI_InitFinalize, and keeps both
    /// that and the communicator for as long as the model lives.
    Model(Parameters parameters, MPI_Comm communicator);

    /// The time, mesh and state of a checkpoint that save() or the program wrote with these
    /// parameters. Those of Output may differ.
    Model(Parameters parameters, MPI_Comm communicator, const std::filesystem::path &checkpoint);

    /// @cond INTERNAL
    /// For the program, which checks its own input before it lets the core build a mesh.
    explicit Model(std::shared_ptr<internal::ModelCore> core);
    /// @endcond

    /// Views and snapshots go with the contents, and stay valid.
    Model(Model &&) noexcept;

    /// Likewise. So a view of the model on the left goes on showing its former contents.
    Model &operator=(Model &&) noexcept;

    ~Model();

    /// One step of stable_step(), or a shorter one that ends at `until`, in s. Sources and thin
    /// water may cut it short, and it is longer where friction is stiff. With local steps it is one
    /// step of the slowest class, in which the others take several. A round of adaptation
    /// comes first if one is due. If the state blows up, it throws a RunError with the time and the
    /// place, and so does every later step, until the state is set anew.
    void step(double until = std::numeric_limits<double>::infinity());

    /// Steps until the time, in s, is exactly this. It may lie beyond end_time().
    void advance_to(double time);

    /// The same, but it asks before each step, and stops if any rank wants to. Returns whether it
    /// has reached the time. Going on later takes the same steps.
    bool advance_to(double time, const std::function<bool()> &wants_to_stop);

    /// The round of adaptation with which step() would begin, for a caller that takes the steps
    /// itself. Returns whether the mesh has changed, so that state() must be taken again.
    bool adapt_if_due();

    /// In s. *Local.*
    double time() const;

    /// Time/End time, in s. The model takes no notice of it, unless Adaptation/Focus is on.
    /// *Local.*
    double end_time() const;

    /// The step in s that Time/Integrator, Time/Courant number and Time/Longest step allow, for the
    /// present state and all cells, if friction is explicit. It does not pass the next round of
    /// adaptation. *Local.*
    double stable_step() const;

    /// The steps that have been taken. *Local.*
    std::uint64_t n_steps() const;

    /// On all ranks together. *Local.*
    std::uint64_t n_cells() const;

    /// The integral of the depth over the planet, in m^3. The scheme keeps it to round-off.
    double mass() const;

    /// The fields at any point. The reference follows the model through steps and changes of the
    /// mesh, and ends with it. The streamfunction and the velocity potential are found by this
    /// call, if Output/Fields names them, and are 0 again after the next change. Without those two
    /// it is *local*.
    const Snapshot &snapshot() const;

    /// A copy of the prognostic unknowns, without ghosts. A rank holds the cells of snapshot(), in
    /// that order, and a cell the modes of Lambda h, Lambda hu, Lambda hv and each tracer, as
    /// doc/reference/checkpoints.md describes them. The finite-volume methods have only the three
    /// means, and the nodal space has the values at its nodes. Equal meshes on equal ranks have the
    /// same layout.
    Vector state() const;

    /// Sets `rate` to the change in a second of any `state` on the present mesh, at a time in s.
    /// `rate` is given the layout if it lacks it, and may be `state` itself. The model's own state
    /// and time stay as they are. Where a depth is not positive, the rate may be NaN.
    void evaluate(double time, const Vector &state, Vector &rate) const;

    /// Replaces the state, and the time in s. Throws an InputError, and changes nothing, if a
    /// number is not finite or a cell's mean depth is not positive. Of the layout it can check
    /// only the size, so a state from another mesh of as many cells passes. At an earlier time, the
    /// fields with a memory start anew.
    void set_state(const Vector &state, double time);

    /// Goes back to time 0, and projects the case's initial state on the present mesh. A mesh that
    /// the caller has refined thus gets the detail that the coarser one could not hold.
    void reinitialise();

    /// Goes back to time 0 and to the mesh of the start, as a new model would have them. A seed
    /// replaces those of the case random and of the stirring.
    void restart(std::optional<int> seed = std::nullopt);

    /// A model with the same parameters, time, mesh and state, on the same communicator. It reads
    /// no file again. Changing one does not affect the other, but they share the case and the data,
    /// so two threads must not use them at once.
    Model copy() const;

    /// They change with the mesh. *Local.*
    Points points() const;

    /// A field or a tracer at those points, by its name in the output. It is *local*, except for
    /// the streamfunction and the velocity potential.
    std::vector<double> field(const std::string &name) const;

    /// Sets the surface or the depth, either wind, and any tracers. The others keep their values at
    /// the points, and setting what field() gave changes nothing. With `balance`, the surface then
    /// becomes the one that balances the wind, with the same mean.
    ///
    /// If all fields are grids or numbers, an adaptive mesh is refined for them. A gridded "bottom"
    /// is not set. It only tells where a surface on the same grid is dry land.
    ///
    /// Throws an InputError, and changes nothing, for a wrong size, a value that is not finite, or
    /// a depth that the model cannot have.
    void set_fields(const std::map<std::string, Values> &fields, bool balance = false);

    /// Each named field or tracer in turn, at points that are given in degrees. The ranks may ask
    /// for different points, and each gets all of its own. Asking for the same again is quicker.
    std::vector<double> sample(const std::vector<std::string> &names,
                               const std::vector<double> &longitudes,
                               const std::vector<double> &latitudes) const;

    /// As spectrum.csv has it, by default up to the shortest wave of the finest cells.
    Spectrum spectrum(std::optional<int> highest_degree = std::nullopt) const;

    /// Replaces a field of Data/Fields from now on. All ranks give the same array. Throws an
    /// InputError, and changes nothing, if the array or a formula's value is wrong.
    void set_data(const std::string &name, GriddedArray array);

    /// Writes a checkpoint, and makes its directory if need be. The program resumes it if it is
    /// checkpoint.bin in the output directory. It does not hold the arrays of set_data().
    void save(const std::filesystem::path &checkpoint) const;

    /// As the model has resolved them: most that were `auto` now have a value. *Local.*
    const Parameters &parameters() const;

    /// The case that Case/Name chose, over the bottom of Topography/File if there is one. *Local.*
    const Case &flow_case() const;

    /// The notes and warnings that the program would print, oldest first and alike on all ranks. A
    /// warning starts with "warning: ". *Local.*
    const std::vector<std::string> &messages() const;

  private:
    friend class SphereView;
    friend class internal::ModelCore;
    std::shared_ptr<internal::ModelCore> core;
  };
} // namespace rkdleg
