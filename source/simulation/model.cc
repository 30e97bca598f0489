// Model checks its caller's arguments, and leaves the work to ModelCore.
#include "base/collective.h"
#include "base/text.h"
#include "data/data_fields.h"
#include "input/parameter_use.h"
#include "io/budget.h"
#include "io/file.h"
#include "io/identity.h"
#include "io/wind_spectrum.h"
#include "simulation/field_setting.h"
#include "simulation/model_arrays.h"
#include "simulation/model_core.h"

#include <rkdleg/simulation/model.h>

#include <deal.II/base/mpi.h>

namespace rkdleg
{
  using namespace internal;

  namespace
  {
    std::shared_ptr<ModelCore> make_core(Parameters &&parameters, const MPI_Comm communicator)
    {
      int has_started = 0, has_ended = 0;
      MPI_Initialized(&has_started);
      MPI_Finalized(&has_ended);
      if (has_started == 0 || has_ended != 0)
        throw InputError(
            "Model: MPI is not running. Make a "
            "dealii::Utilities::MPI::MPI_InitFinalize first, which outlives the model.");
      if (communicator == MPI_COMM_NULL)
        throw InputError("Model: the communicator is MPI_COMM_NULL. Make the model only on the "
                         "ranks that are in the communicator.");
      auto core = std::make_shared<ModelCore>(std::move(parameters), communicator);
      // The other sections are for the program, or for the caller.
      for (const std::string &sentence :
           unused_settings(core->parameters, {"Case/", "Topography/", "Discretization/",
                                              "Adaptation/", "Sources/", "Stirring/", "Tracers/"}))
        core->report("warning: " + sentence);
      return core;
    }

    std::size_t n_owned_unknowns(const ModelCore &core)
    {
      return std::size_t{core.mesh().n_owned_cells()} * core.settings->problem.unknowns_per_cell();
    }

    template <typename Vector>
    auto owned_part(Vector &vector)
    {
      return dealii::make_array_view(vector.begin(), vector.end());
    }

    void require_finite(const char *function, const double time)
    {
      if (!std::isfinite(time))
        throw InputError(std::string(function) + ": the time is " + exact_text(time) +
                         ". Give a finite time, in seconds.");
    }

    /// It is local.
    void require_layout(const char *function, const ModelCore &core, const Model::Vector &state)
    {
      const std::size_t size =
          core.mesh().n_global_cells() * core.settings->problem.unknowns_per_cell();
      if (state.size() != size || state.locally_owned_size() != n_owned_unknowns(core))
        throw InputError(std::string(function) + ": the state has " + std::to_string(state.size()) +
                         " numbers, of which " + std::to_string(state.locally_owned_size()) +
                         " are on rank " + std::to_string(rank_in(core.communicator)) +
                         ", but the model has " + std::to_string(size) + " and " +
                         std::to_string(n_owned_unknowns(core)) +
                         ". Start from state(), and call that again after the mesh has changed.");
    }

    /// It is local.
    void require_physical(const ModelCore &core, const Model::Vector &state)
    {
      const Problem &problem = core.settings->problem;
      const unsigned int per_cell = problem.unknowns_per_cell();
      for (unsigned int cell = 0; cell < core.mesh().n_owned_cells(); ++cell)
      {
        const double *const modes = state.begin() + std::size_t{cell} * per_cell;
        const bool is_finite =
            std::all_of(modes, modes + per_cell, [](const double x) { return std::isfinite(x); });
        // The limiter mends a negative depth at a node, as it does after its own stages.
        const double mean = problem.space.storage.mean(modes);
        const bool is_positive =
            problem.allows_dry_land() ? mean >= 0
            : problem.space.has_subcells()
                ? *std::min_element(modes, modes + problem.space.storage.n_modes) > 0
                : mean > 0;
        if (is_finite && is_positive)
          continue;
        const Position centre = core.mesh().address(cell).position(0.5, 0.5);
        throw InputError("Model::set_state: near " + place_text(centre.longitude, centre.latitude) +
                         (is_finite ? mean > 0
                                          ? " a node's depth is not positive"
                                          : " the mean of Lambda h is " + rounded_text(mean) + " m"
                                    : " the state is not finite") +
                         ". Give a finite state with a positive depth. If your own steps made this "
                         "one, shorten them.");
      }
    }

    /// No step takes a cell's mean out of a tracer's bounds, so such a state has other bounds.
    void doubt_tracers(ModelCore &core, const Model::Vector &state)
    {
      const Problem &problem = core.settings->problem;
      const Basis &basis = problem.space.storage;
      for (unsigned int k = 0; k < problem.tracers.size() && problem.tracers.keeps_bounds; ++k)
      {
        const Tracer &tracer = problem.tracers.all[k];
        bool is_outside = false;
        for (const double *modes = state.begin(); modes != state.end();
             modes += problem.unknowns_per_cell())
        {
          const double mass = basis.mean(modes),
                       ratio = basis.mean(modes + (n_flow_components + k) * basis.n_modes) / mass,
                       margin = 1e-3 * std::abs(ratio) + 1e-9;
          is_outside |= mass > problem.dry_depth() &&
                        (ratio + margin < tracer.low || ratio - margin > tracer.high);
        }
        if (dealii::Utilities::MPI::logical_or(is_outside, core.communicator))
          core.report("warning: Model::set_state: the tracer " + tracer.name +
                      " lies outside this model's bounds, so Tracers/Limiter flattens it. Give it "
                      "to set_fields() first, which widens them.");
      }
    }

    [[noreturn]] void refuse_the_past(const char *function, const double time, const double now)
    {
      throw InputError(std::string(function) + ": the time is " + exact_text(time) +
                       " s, but the model is at " + exact_text(now) +
                       " s. Give a later time. To go back, keep a copy(), or call set_state().");
    }

    /// Makes the directory of a checkpoint.
    void make_room_for(const std::filesystem::path &checkpoint)
    {
      std::error_code error;
      if (checkpoint.has_parent_path())
        std::filesystem::create_directories(checkpoint.parent_path(), error);
      if (!checkpoint.has_filename() || std::filesystem::is_directory(checkpoint) || error)
        throw InputError("Model::save: " + in_quotes(checkpoint.string()) + " cannot be written" +
                         (error ? ": " + error.message() : "") +
                         ". Give the path of a file, such as \"output/checkpoint.bin\".");
    }

    /// A model's output fields are its own, since the checkpoint's may cost elliptic solves.
    Parameters for_model_at(const std::filesystem::path &checkpoint, Parameters given)
    {
      Parameters parameters = with_choices_of({checkpoint}, std::move(given));
      set_auto_value(parameters, "Output/Fields", "");
      return parameters;
    }
  } // namespace

  Parameters default_parameters()
  {
    Parameters parameters;
    internal::declare_all_parameters(parameters);
    return parameters;
  }

  Model::Model(Parameters parameters, const MPI_Comm communicator)
      : core(make_core(std::move(parameters), communicator))
  {
    core->start();
  }

  Model::Model(Parameters parameters, const MPI_Comm communicator,
               const std::filesystem::path &checkpoint)
      : core(make_core(for_model_at(checkpoint, std::move(parameters)), communicator))
  {
    std::optional<Checkpoint> file;
    try
    {
      file.emplace(checkpoint, communicator);
    }
    catch (const RunError &error)
    {
      throw InputError("Model: " + in_quotes(checkpoint.string()) + " is not a whole checkpoint (" +
                       error.what() + "). Give a run's checkpoint.bin or checkpoint.old.bin.");
    }
    // A model appends to no file, so its output parameters are free.
    Identity stored;
    for (const auto &entry : file->identity)
      if (entry.first.rfind("Output/", 0) != 0)
        stored.insert(entry);
    require_same_run(core->parameters, stored,
                     "Give the parameters that it was written with: a run's parameters.prm, or a "
                     "model's parameters().");
    core->resume(*file);
  }

  Model::Model(std::shared_ptr<ModelCore> core) : core(std::move(core)) {}
  Model::Model(Model &&) noexcept = default;
  Model &Model::operator=(Model &&) noexcept = default;
  Model::~Model() = default;

  void Model::step(const double until)
  {
    if (!(until > time()))
      refuse_the_past("Model::step", until, time());
    core->step(until);
  }

  void Model::advance_to(const double target)
  {
    advance_to(target, {});
  }

  bool Model::advance_to(const double target, const std::function<bool()> &wants_to_stop)
  {
    require_finite("Model::advance_to", target);
    if (target < time() - 1e-12 * std::abs(time())) // a rounding error is no wish to go back
      refuse_the_past("Model::advance_to", target, time());
    core->settings->problem.data->require_time(target);
    return core->advance_to(target, wants_to_stop);
  }

  bool Model::adapt_if_due()
  {
    return core->adapt_if_due();
  }

  double Model::time() const
  {
    return core->state.time;
  }

  double Model::end_time() const
  {
    return core->settings->end_time;
  }

  double Model::stable_step() const
  {
    return core->stable_step();
  }

  std::uint64_t Model::n_steps() const
  {
    return core->state.steps;
  }

  std::uint64_t Model::n_cells() const
  {
    return core->mesh().n_global_cells();
  }

  double Model::mass() const
  {
    core->require_whole();
    return core->solution().mass();
  }

  const Snapshot &Model::snapshot() const
  {
    return core->snapshot();
  }

  Model::Vector Model::state() const
  {
    core->require_whole();
    const std::uint64_t count = n_owned_unknowns(*core),
                        total = n_cells() * core->settings->problem.unknowns_per_cell();
    if (total >= std::numeric_limits<dealii::types::global_dof_index>::max())
      throw RunError("Model::state: there are " + std::to_string(total) +
                     " unknowns, more than this deal.II can index. Use fewer cells, or a deal.II "
                     "with 64-bit indices.");
    const std::uint64_t first = count_before(count, core->communicator);
    dealii::IndexSet owned(total);
    owned.add_range(first, first + count);

    Vector unknowns(owned, core->communicator);
    core->solution().get_unknowns(owned_part(unknowns));
    return unknowns;
  }

  void Model::evaluate(const double time, const Vector &state, Vector &rate) const
  {
    on_every_rank(core->communicator,
                  [&]
                  {
                    require_finite("Model::evaluate", time);
                    require_layout("Model::evaluate", *core, state);
                  });
    // Taking another vector's layout does not communicate, so the ranks need not agree on this.
    if (rate.size() != state.size() || !rate.partitioners_are_compatible(*state.get_partitioner()))
      rate.reinit(state, true);
    rate.zero_out_ghost_values();
    core->evaluate(time, owned_part(state), owned_part(rate));
  }

  void Model::set_state(const Vector &state, const double time)
  {
    on_every_rank(core->communicator,
                  [&]
                  {
                    require_finite("Model::set_state", time);
                    require_layout("Model::set_state", *core, state);
                    require_physical(*core, state);
                  });
    doubt_tracers(*core, state);
    core->set_state(owned_part(state), time);
  }

  void Model::reinitialise()
  {
    core->reinitialise();
  }

  void Model::restart(const std::optional<int> seed)
  {
    core->restart(seed);
  }

  Model Model::copy() const
  {
    return Model(std::make_shared<ModelCore>(*core));
  }

  Model::Points Model::points() const
  {
    return core->arrays().points();
  }

  std::vector<double> Model::field(const std::string &name) const
  {
    return core->arrays().field(name);
  }

  void Model::set_fields(const std::map<std::string, Values> &fields, const bool balance)
  {
    core->require_whole();
    internal::set_fields(*core, fields, balance);
  }

  std::vector<double> Model::sample(const std::vector<std::string> &names,
                                    const std::vector<double> &longitudes,
                                    const std::vector<double> &latitudes) const
  {
    return core->arrays().sample(names, longitudes, latitudes);
  }

  Model::Spectrum Model::spectrum(const std::optional<int> highest_degree) const
  {
    if (highest_degree &&
        (*highest_degree < 1 || *highest_degree > int{WindSpectrum::max_stated_degree}))
      throw InputError("Model::spectrum: the degree is " + std::to_string(*highest_degree) +
                       ". Give one from 1 to " + std::to_string(WindSpectrum::max_stated_degree) +
                       ".");
    core->require_whole();
    const SolutionSnapshot snapshot = core->snapshot_with({});
    const WindSpectrum transform(highest_degree,
                                 std::lround(pi / 2 / core->settings->resolution()));
    Spectrum result;
    for (const WindSpectrum::Energy &energy : transform.of(snapshot))
    {
      result.rotational.push_back(energy.rotational);
      result.divergent.push_back(energy.divergent);
    }
    for (std::vector<double> *const part : {&result.rotational, &result.divergent})
      *part = dealii::Utilities::MPI::broadcast(core->communicator, *part);
    return result;
  }

  void Model::set_data(const std::string &name, GriddedArray array)
  {
    core->set_data(name, std::move(array));
  }

  void Model::save(const std::filesystem::path &checkpoint) const
  {
    core->require_no_failure();
    if (time() < 0)
      throw InputError("Model::save: the time is " + exact_text(time()) +
                       " s, and a checkpoint's is not negative. Count from an earlier start.");

    // Without an earlier output, the program's budgets will start here.
    RunState state = core->state;
    std::vector<double> &outputs = state.output_times;
    outputs.erase(std::upper_bound(outputs.begin(), outputs.end(), state.time), outputs.end());
    const Diagnostics figures = diagnose(core->snapshot_with({}));
    if (outputs.empty())
      record_start(figures, state);
    Identity identity = identity_of(core->parameters);
    identity.erase(name_of::output_fields);

    on_first_rank(core->communicator, [&] { make_room_for(checkpoint); });
    try
    {
      write_checkpoint(unfinished(checkpoint), core->solution(), state,
                       continued(identity, core->inherited), core->parameters.print());
      on_first_rank(core->communicator, [&] { rename_file(unfinished(checkpoint), checkpoint); });
    }
    catch (const RunError &)
    {
      discard_unfinished(checkpoint);
      throw;
    }
  }

  const Parameters &Model::parameters() const
  {
    return core->parameters;
  }

  const Case &Model::flow_case() const
  {
    return *core->settings->problem.flow_case;
  }

  const std::vector<std::string> &Model::messages() const
  {
    return core->record->messages;
  }
} // namespace rkdleg
