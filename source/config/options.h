// The parameters of the planet, the mesh, the discretisation and the time steps, as typed values.
#pragma once

#include "data/start_date.h"
#include "state/problem.h"

namespace rkdleg::internal
{
  /// Their names. A user's globals may declare parameters before a std::string here would be made.
  namespace name_of
  {
    inline constexpr const char *flow_case = "Case/Name";
    inline constexpr const char *radius = "Planet/Radius";
    inline constexpr const char *gravity = "Planet/Gravity";
    inline constexpr const char *rotation_rate = "Planet/Rotation rate";
    inline constexpr const char *cells_per_edge = "Mesh/Cells per edge";
    inline constexpr const char *spacing = "Mesh/Spacing";
    inline constexpr const char *preset = "Discretization/Preset";
    inline constexpr const char *method = "Discretization/Method";
    inline constexpr const char *degree = "Discretization/Degree";
    inline constexpr const char *space = "Discretization/Space";
    inline constexpr const char *flux = "Discretization/Flux";
    inline constexpr const char *vertex_states = "Discretization/Vertex states";
    inline constexpr const char *form = "Discretization/Form";
    inline constexpr const char *shear_damping = "Discretization/Shear damping";
    inline constexpr const char *limiter = "Discretization/Limiter";
    inline constexpr const char *dry_depth = "Discretization/Dry depth";
    inline constexpr const char *filter = "Discretization/Filter";
    inline constexpr const char *precision = "Discretization/Precision";
    inline constexpr const char *end_time = "Time/End time";
    inline constexpr const char *start_date = start_date_name;
    inline constexpr const char *integrator = "Time/Integrator";
    inline constexpr const char *courant_number = "Time/Courant number";
    inline constexpr const char *step_rule = "Time/Step rule";
    inline constexpr const char *longest_step = "Time/Longest step";
    inline constexpr const char *short_steps = "Time/Short steps";
    inline constexpr const char *local_steps = "Time/Local steps";
    inline constexpr const char *sea_level = "Adaptation/Sea level";

    // Other folders declare these.
    inline constexpr const char *indicator = "Adaptation/Indicator";
    inline constexpr const char *sea_floor = "Topography/Floor";
    inline constexpr const char *output_fields = "Output/Fields";
  } // namespace name_of

  /// The place of a Mesh/Cells per edge that a convergence study has set.
  inline constexpr const char *place_of_study = "--convergence";

  /// That of a value from Python's dictionary of parameters.
  inline constexpr const char *place_of_dictionary = "parameters";

  /// The values of Discretization/Method, in the order of Method.
  const std::vector<std::string> &method_names();
  const std::string &method_name(Method method);

  enum class Preset
  {
    none,
    fast,
    paper
  };

  void declare_all_parameters(Parameters &parameters);

  /// It is read before the options, whose defaults it changes.
  Preset read_preset(const Parameters &parameters);

  /// What the user asks for. An empty value stands for "auto".
  struct Options
  {
    /// Throws an InputError for a value that is wrong in itself. It resolves the degree of finite
    /// volumes, and the cells per edge that Mesh/Spacing gives.
    explicit Options(Parameters &parameters);

    bool has_finite_volumes() const
    {
      return method == Method::fv_linear || method == Method::fv_weno5;
    }

    /// The distance between the nodes of the finest cells, in radians.
    double resolution() const
    {
      return pi / 2 / (cells_per_edge << levels.finest_level()) / (degree + 1);
    }

    Method method;
    unsigned int degree;
    std::optional<SpaceKind> space;

    std::string flow_case;
    Planet planet;

    unsigned int cells_per_edge;
    LevelBounds levels;

    /// Whether Mesh/Spacing has given the cells per edge.
    bool has_spacing;

    /// Whether the run is one of a convergence study.
    bool is_in_study;

    Form form;
    std::string flux;
    double shear_damping;
    std::optional<bool> all_vertex_states;
    std::optional<bool> limiter;
    std::optional<bool> filter;
    bool is_single;

    std::optional<std::string> integrator;
    std::optional<bool> takes_short_steps;
    std::optional<bool> takes_local_steps;
    std::optional<double> courant_number;
    std::optional<bool> has_papers_rule;
    double longest_step;            ///< s, and infinite if there is no bound
    std::optional<double> end_time; ///< s

    std::vector<Field> fields;
  };

  // These two are read only by a run that uses them, so that any other merely warns of their value.

  /// In m.
  double read_dry_depth(const Parameters &parameters);

  /// In m. It is empty for an "auto" that neither the case nor a checkpoint has given a meaning.
  std::optional<double> read_sea_level(const Parameters &parameters);

  /// Whether Mesh/Spacing is the library's and is not 0.
  bool states_spacing(const Parameters &parameters);

  /// The cure "set NAME to VALUE".
  std::string set_to(const std::string &name, const std::string &value);
} // namespace rkdleg::internal
