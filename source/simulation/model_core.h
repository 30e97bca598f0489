#pragma once

#include "adaptation/adaptation.h"
#include "config/settings.h"
#include "diagnostics/solution_snapshot.h"
#include "io/checkpoint.h"
#include "mesh/cubed_sphere.h"
#include "simulation/class_planner.h"

#include <rkdleg/simulation/model.h>

namespace rkdleg::internal
{
  class ModelArrays;

  /// Something that keeps up with a model's mesh.
  class MeshFollower
  {
  public:
    virtual ~MeshFollower() = default;

    /// All ranks call it together, after the mesh has changed.
    virtual void catch_up() = 0;
  };

  /// What a Model, its views and the program share. It owns the mesh, the solution and the scheme,
  /// and keeps them in step. All ranks call its functions together, and get the same errors.
  class ModelCore
  {
  public:
    /// Checks the input as far as is possible without the mesh. `listener` gets each message as it
    /// arises, and so also those that precede an error.
    ModelCore(Parameters &&parameters, MPI_Comm communicator, Report listener = {});

    /// A copy of one that has been started, without its listener and its followers.
    explicit ModelCore(ModelCore &original);

    ~ModelCore();

    static ModelCore &of(const Model &model) { return *model.core; }

    /// Throws an InputError if the case's state is wrong on a mesh of this size. It is local.
    void check_initial_state(unsigned int cells_per_edge) const;

    // One of these two comes before all that follows.
    void start();
    void resume(const Checkpoint &checkpoint);

    // As those of Model.
    void step(double until);
    bool advance_to(double target, const std::function<bool()> &wants_to_stop = {});
    bool adapt_if_due();
    void evaluate(double time, const dealii::ArrayView<const double> &unknowns,
                  const dealii::ArrayView<double> &rate);
    void set_state(const dealii::ArrayView<const double> &unknowns, double time);
    void reinitialise();
    void restart(std::optional<int> seed);
    void set_data(const std::string &name, GriddedArray array);
    const SolutionSnapshot &snapshot();
    double stable_step() const;

    /// Replaces the numbers of the solution, and keeps all else that it carries. The bounds of the
    /// tracers that have `ranges` come from those.
    void take_fields(std::vector<double> numbers,
                     const std::map<std::string, std::array<double, 2>> &ranges);

    /// They last until the mesh or the problem changes.
    ModelArrays &arrays();

    /// One that has these fields, even if they need an elliptic solve.
    SolutionSnapshot snapshot_with(const std::vector<Field> &wanted);

    /// One that is up to date at these points, if not elsewhere.
    SolutionSnapshot snapshot_at(const std::vector<Position> &points);

    /// The length of a step that all cells bear, in s.
    double next_step() const { return stepper->next_step(); }

    std::vector<std::pair<ClassSize, double>> classes() const { return stepper->classes(); }

    /// Brought up to date with the scheme. It is local as long as `serves_single_ranks`.
    const Solution &solution();
    const CubedSphere &mesh() const { return *cubed_sphere; }

    /// Throws the last failure again, if that has left the solution in pieces.
    void require_whole() const;

    /// Throws it again in any case, unless the state has been set since.
    void require_no_failure() const;

    /// Gives the mesh the cells of another, and takes the solution along.
    void take_cells_of(const Forest<3> &leader);

    /// It is told of changes for as long as it lives.
    void add_follower(const std::weak_ptr<MeshFollower> &follower)
    {
      followers.push_back(follower);
    }

    /// Adds a message, unless it is there already. It is local.
    void report(const std::string &message) { record->add(message); }

    /// Warns if the flow varies too little for the precision. A start calls it, and leaves the
    /// verdict to the end if sources may yet set the fluid in motion.
    void check_precision(bool at_end);

    /// Warns if local steps have left much water unpaid.
    void check_accounts();

    /// Whether a rank may ask for the solution or sample a snapshot by itself. With local steps,
    /// that costs an exchange of all cells after each change.
    bool serves_single_ranks = true;

    /// What a case may refer to for as long as it lives.
    struct Record
    {
      void add(const std::string &message);

      Parameters parameters;
      std::vector<std::string> messages;
      Report listener;
    };

    const std::shared_ptr<Record> record;
    Parameters &parameters = record->parameters;
    const MPI_Comm communicator;
    std::optional<Settings> settings;

    /// That of the checkpoint from which it has resumed.
    Identity inherited;

    /// The program keeps its output times here too, since a checkpoint holds them together.
    RunState state;

  private:
    class LiveSnapshot;

    /// Sets a solution to one of the case's states, and balances its surface if the case needs
    /// that. Returns the iterations of the balancing.
    unsigned int project_case(CaseProjection &projection, Solution &target) const;

    /// Throws an InputError if the initial state is not fit to run on the present mesh.
    void check_start(unsigned int iterations);
    Report reporter();

    /// Each makes anew what builds on the problem: the projections and the adaptation, and the
    /// choice of the steps.
    void set_up_adaptation();
    void set_up_steps();

    void choose_focus();
    void build_base_mesh();
    void start_on_base_mesh();

    /// Lets a new case keep the record alive, since a copy of the model may outlive this one.
    void tie_case_to_record();

    /// Makes the problem anew, after a seed or a field of the parameters has changed.
    void remake_problem(bool with_case);

    /// Gives the tracers the ranges of the state.
    void follow_tracer_ranges();

    /// Runs a change of the problem, the mesh or the solution, and then makes a new scheme. If
    /// either fails, all is as before.
    void change_or_undo(const std::function<void()> &change);

    /// Runs a change of the unknowns. What it does to the masses counts as added.
    void change_and_book(const std::function<void()> &change);

    /// Runs work that may call carry_out_flags(), and returns whether it has.
    bool change_mesh(const std::function<void()> &work);
    void carry_out_flags();
    void tell_followers();

    /// After `modes` have been set: hands them to the scheme, which is made if there is none.
    void load_solution();

    /// The same for a state that is new to the run.
    void adopt_solution();
    void make_new_scheme();

    void take_step(double until);
    void serve_single_ranks();

    std::optional<CaseProjection> initial, background;
    std::optional<Adaptation> adaptation;
    std::vector<Field> fields;

    std::shared_ptr<CubedSphere> cubed_sphere;
    std::optional<Solution> modes;
    std::unique_ptr<Scheme> scheme;
    std::optional<Stepper> stepper;
    std::optional<ClassPlanner> planner; ///< empty unless the run may take local steps
    std::unique_ptr<LiveSnapshot> live;
    std::shared_ptr<ModelArrays> own_arrays;
    std::vector<std::weak_ptr<MeshFollower>> followers;

    /// The fields that were arrays before the checkpoint, and have not been given again.
    std::set<std::string> missing_arrays;

    /// Whether the scheme has not stepped since it last agreed with `modes`.
    bool modes_are_current = true;

    bool has_checked_precision = false;

    /// What has spoilt the state, if anything has.
    std::exception_ptr failure;
  };
} // namespace rkdleg::internal
