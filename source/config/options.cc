#include "config/options.h"
#include "adaptation/adaptation.h"
#include "base/text.h"
#include "base/units.h"
#include "cases/topography.h"
#include "data/data_fields.h"
#include "input/definitions.h"
#include "input/parameter_store.h"
#include "input/parameter_use.h"
#include "io/output_parameters.h"
#include "mesh/forest.h"

namespace rkdleg::internal
{
  namespace
  {
    constexpr double usual_dry_depth = 1e-3;

    /// In the order of Preset.
    std::vector<std::string> preset_names()
    {
      return {"none", "fast", "paper"};
    }

    void declare_case_and_planet(Parameters &parameters)
    {
      parameters.declare(name_of::flow_case, "williamson2", ParameterType::choice(cases().names()),
                         "One of " + join(cases().names()) + ".");
      cases().declare_parameters(parameters);
      declare_topography(parameters);

      const Planet earth;
      parameters.declare(name_of::radius, exact_text(earth.radius),
                         ParameterType::number(Range::above(0)), "In m.");
      parameters.declare(name_of::gravity, exact_text(earth.gravity),
                         ParameterType::number(Range::above(0)), "In m/s^2.");
      parameters.declare(name_of::rotation_rate, exact_text(earth.rotation_rate),
                         ParameterType::number(), "In rad/s.");
    }

    void declare_mesh(Parameters &parameters)
    {
      parameters.declare(
          name_of::cells_per_edge, "16", ParameterType::integer(1, max_cells_per_edge),
          "N, up to " + std::to_string(max_cells_per_edge) + ". The base mesh has 6 N^2 cells.");
      declare_added(parameters, name_of::spacing, ParameterType::text(),
                    "A length in m or km, which takes the place of Cells per edge; 0 is off. N is "
                    "the least for which pi R / (2 N (K + 1)) is at most this.",
                    "0");
    }

    void declare_discretization(Parameters &parameters)
    {
      declare_added(parameters, name_of::preset, ParameterType::choice(preset_names()),
                    "It changes defaults only, so whatever is stated wins. fast is the quickest "
                    "space, degree, flux, precision and integrator that suit the problem. paper is "
                    "the published scheme with its own steps.",
                    "none");
      parameters.declare(
          name_of::method, "dg", ParameterType::choice(method_names()),
          "dg is discontinuous Galerkin. For comparison, fv_linear and fv_weno5 are finite "
          "volumes, which set their own degree and space, dg_reference is a plain, slow dg, and "
          "dg_matrix_free is dg in the cell and face loops of deal.II's MatrixFree.");
      parameters.declare(name_of::degree, "3", ParameterType::integer(1, RKDLEG_MAX_DEGREE),
                         "K, from 1 to " + std::to_string(RKDLEG_MAX_DEGREE) + " in this build.");
      parameters.declare(
          name_of::space, "auto", ParameterType::choice(space_names()).or_word("auto"),
          "P has total degree K, and Q degree K in each direction. nodal is Q, "
          "collocated on Gauss-Lobatto points, and gauss is Q on Gauss points, which "
          "is the quickest for smooth flows. auto is P, or nodal with the limiter, "
          "or Q for dg_matrix_free.");
      parameters.declare(name_of::flux, "leg", ParameterType::choice(fluxes().names()),
                         "One of " + join(fluxes().names()) + ".");
      parameters.declare(
          name_of::vertex_states, "auto", ParameterType::choice({"all", "pair"}).or_word("auto"),
          "The states that a LEG flux takes at a vertex: all, or the pair of each face. auto is "
          "all in P, and else pair: all is unstable in Q, and refused in nodal and gauss. Other "
          "fluxes always take the pair.");
      parameters.declare(name_of::form, "balanced",
                         ParameterType::choice({"balanced", "published"}),
                         "balanced keeps a lake at rest; published is the paper's.");
      parameters.declare(
          name_of::shear_damping, "0.2", ParameterType::number({0, 1}),
          "From 0, as in the paper, to 1. It keeps the LEG fluxes stable in slow flow.");
      fluxes().declare_parameters(parameters);
    }

    void declare_time(Parameters &parameters)
    {
      parameters.declare(
          name_of::end_time, "auto", ParameterType::duration().or_word("auto"),
          "With a unit (s, min, h or d), as every duration. auto is the case's usual length.");
      parameters.declare(
          name_of::start_date, "auto", ParameterType::text().or_word("auto"),
          "The date of time 0, for NetCDF output and Data/Fields. auto is the date of the slice "
          "that the case file takes, or else the first that all fields have, or else 2000-01-01.");
      set_auto_value(parameters, name_of::start_date, "2000-01-01");
      parameters.declare(
          name_of::integrator, "auto", ParameterType::choice(integrators().names()).or_word("auto"),
          "auto, or one of " + join(integrators().names()) + ". The limiter needs an SSP one.");
      parameters.declare(
          name_of::courant_number, "auto",
          ParameterType::number(Range::at_least(1e-6)).or_word("auto"),
          "auto is a little below the stability limit, or with the limiter near that "
          "of positivity. The paper has 0.25, 0.15 and 0.1 for degrees 1 to 3.");
      parameters.declare(
          name_of::step_rule, "auto", ParameterType::choice({"paper", "safe"}).or_word("auto"),
          "How speeds add up to a Courant number: paper, or safe, whose limit is the same for all "
          "flows. auto is safe if the Courant number is auto or the limiter is on, and else "
          "paper.");
      declare_added(parameters, name_of::longest_step, ParameterType::duration(),
                    "No step is longer. It is for a source that changes too quickly for the "
                    "automatic steps to find it. auto is no bound.");
      declare_added(parameters, name_of::short_steps, ParameterType::choice({"rk4", "same"}),
                    "rk4 takes the place of an integrator with more stages wherever it is cheaper, "
                    "as when outputs or sources shorten the steps. auto is rk4 if the integrator "
                    "and the Courant number are auto.");
      declare_added(parameters, name_of::local_steps, ParameterType::choice({"on", "off"}),
                    "on lets coarse and shallow cells take longer steps than the others. auto does "
                    "so whenever that saves a third of the work.");
      integrators().declare_parameters(parameters);
    }

    void declare_limiter_and_precision(Parameters &parameters)
    {
      declare_added(parameters, name_of::limiter, ParameterType::choice({"on", "off"}),
                    "on handles bores and dry land, in the nodal space. auto is on if the initial "
                    "state has dry land or a jump. A hump that steepens later needs on.");
      declare_added(parameters, name_of::dry_depth, ParameterType::number({1e-8, 1e3}),
                    "In m, with the limiter. Thinner water is at rest, and is written as dry land.",
                    exact_text(usual_dry_depth));
      declare_added(
          parameters, name_of::sea_level, ParameterType::number(),
          "In m. A sea at this level stays at rest as the mesh changes at its shore, and the "
          "indicator wave measures from it. The case earthquake starts at it. auto is the median "
          "initial surface of the wet "
          "area, or 0 for the case earthquake.");
      declare_added(parameters, name_of::filter, ParameterType::choice({"on", "off"}),
                    "on damps the momentum's highest modes once a step, in cells where the flow is "
                    "too fine for the mesh. auto is on in Q and gauss.");
      declare_added(parameters, name_of::precision, ParameterType::choice({"double", "single"}),
                    "Of the time loop. single is nearly twice as fast, and adds errors of about a "
                    "millionth of the depth, or a tenth of that in the nodal space.",
                    "double");
    }

    /// `words` are in the order of the enumeration.
    template <typename Enumeration>
    Enumeration enumerator(const std::vector<std::string> &words, const std::string &word)
    {
      return static_cast<Enumeration>(std::find(words.begin(), words.end(), word) - words.begin());
    }

    std::optional<std::string> choice_unless_auto(const Parameters &parameters, const char *name)
    {
      const std::string word = parameters.choice(name);
      return word == "auto" ? std::nullopt : std::optional(word);
    }

    /// For a choice between two words and auto.
    std::optional<bool> is_word_unless_auto(const Parameters &parameters, const char *name,
                                            const char *word)
    {
      const std::optional<std::string> chosen = choice_unless_auto(parameters, name);
      return chosen ? std::optional(*chosen == word) : std::nullopt;
    }

    /// The same for a parameter that a user's program may have declared as its own.
    std::optional<bool> is_word_if_stated(const Parameters &parameters, const char *name,
                                          const char *word)
    {
      return is_stated(parameters, name) ? std::optional(parameters.choice(name) == word)
                                         : std::nullopt;
    }

    void require_compiled(const Parameters &parameters, const char *culprit, const double degree)
    {
      if (degree > RKDLEG_MAX_DEGREE && degree <= max_degree)
        parameters.reject(culprit, "but this build has degrees 1 to " +
                                       std::to_string(RKDLEG_MAX_DEGREE) +
                                       ". Build again after \"cmake -B build -DRKDLEG_MAX_DEGREE=" +
                                       exact_text(std::ceil(degree)) + "\".");
    }

    /// The degree and the space are those of the reconstruction.
    void resolve_finite_volumes(Parameters &parameters, const Method method)
    {
      const unsigned int degree = method == Method::fv_linear ? 1 : 4;
      require_compiled(parameters, name_of::method, degree);
      const std::string reason = "the method " + method_name(method) + " sets its own";
      if (!parameters.is(name_of::degree, std::to_string(degree)))
        set_aside(parameters, name_of::degree, reason);
      if (!parameters.is(name_of::space, "P"))
        set_aside(parameters, name_of::space, reason);
      parameters.resolve(name_of::degree, std::to_string(degree));

      // Whoever asks for nodal wants the limiter, and so gets a refusal instead.
      if (parameters.choice(name_of::space) != "nodal")
        parameters.resolve(name_of::space, "P");
    }

    /// A number of metres, or a number with the unit m or km. Throws a Complaint.
    double parse_length(const std::string &text)
    {
      const std::string words = folded(text);
      const std::size_t size = words.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1;
      const std::string number = trimmed(words.substr(0, size)), unit = words.substr(size);
      if (number.empty() || number.find_first_not_of("0123456789.,+-ed") != std::string::npos)
        throw Complaint(R"(which is not a length. Write one such as "250 km", or 0 for none.)");
      if (!unit.empty() && unit != "m" && unit != "km")
        throw Complaint("which has the unknown unit " + in_quotes(unit) + ". Write m or km.");
      const double length = parse_number(number) * (unit == "km" ? 1e3 : 1);
      if (length < 0)
        throw Complaint(R"(which is negative. Write a length such as "250 km", or 0 for none.)");
      return length;
    }

    /// In m, or 0.
    double read_spacing(const Parameters &parameters)
    try
    {
      return is_the_librarys(parameters, name_of::spacing)
                 ? parse_length(parameters.text(name_of::spacing))
                 : 0;
    }
    catch (const Complaint &complaint)
    {
      parameters.reject(name_of::spacing, complaint.what());
    }

    /// Of two statements that contradict each other, that with the greater weight wins.
    int weight_of_statement(const Parameters &parameters, const char *name)
    {
      const ParameterStore::Entry &entry = ParameterStore::of(parameters).at(name);
      if (entry.is_resolved || is_untouched(parameters, name))
        return 0;
      if (entry.place == place_of_study)
        return 3;
      return entry.place == "--set" || entry.place == "set()" || entry.place == place_of_dictionary
                 ? 2
                 : 1;
    }

    /// Leaves Mesh/Spacing and Mesh/Cells per edge in agreement, so that their record runs again.
    /// Returns whether the spacing counts.
    bool resolve_spacing(Parameters &parameters, const double radius, const unsigned int degree)
    {
      const double spacing = read_spacing(parameters);
      if (spacing == 0)
        return false;

      // The margin keeps rounding from adding a cell where the spacing fits exactly.
      const double one_cell = pi * radius / (2 * (degree + 1)),
                   n = std::max(1., std::ceil(one_cell / spacing * (1 - 1e-12)));
      const int of_cells = weight_of_statement(parameters, name_of::cells_per_edge),
                of_spacing = weight_of_statement(parameters, name_of::spacing);
      if (of_cells >= of_spacing && parameters.integer(name_of::cells_per_edge) != n)
      {
        if (of_cells == of_spacing)
          parameters.reject(name_of::spacing,
                            "which gives " + exact_text(n) + " cells per edge at degree " +
                                std::to_string(degree) + ", but " + name_of::cells_per_edge +
                                " is " + in_quotes(parameters.text(name_of::cells_per_edge)) +
                                ". Leave out one of the two.");
        parameters.resolve(name_of::spacing, "0");
        return false;
      }
      if (n > max_cells_per_edge)
        parameters.reject(name_of::spacing,
                          "which is " + rounded_text(spacing) +
                              " m, and needs more than the limit of " +
                              std::to_string(max_cells_per_edge) +
                              " cells per edge. Write a longer one with its unit, such as \"" +
                              rounded_text(one_cell / 16e3, 3) + " km\".");
      derive_from(parameters, name_of::cells_per_edge, std::to_string(static_cast<int>(n)),
                  name_of::spacing);
      return true;
    }

    double read_longest_step(const Parameters &parameters)
    {
      if (!is_stated(parameters, name_of::longest_step))
        return std::numeric_limits<double>::infinity();
      const double step = parameters.duration(name_of::longest_step);
      if (step == 0)
        parameters.reject(name_of::longest_step, "which allows no step. Write auto for no bound.");
      return step;
    }
  } // namespace

  const std::vector<std::string> &method_names()
  {
    static const std::vector<std::string> names = {"dg", "fv_linear", "fv_weno5", "dg_reference",
                                                   "dg_matrix_free"};
    return names;
  }

  const std::string &method_name(const Method method)
  {
    return method_names()[static_cast<unsigned int>(method)];
  }

  Preset read_preset(const Parameters &parameters)
  {
    return is_the_librarys(parameters, name_of::preset)
               ? enumerator<Preset>(preset_names(), parameters.choice(name_of::preset))
               : Preset::none;
  }

  Options::Options(Parameters &parameters)
      : method(enumerator<Method>(method_names(), parameters.choice(name_of::method)))
  {
    if (has_finite_volumes())
      resolve_finite_volumes(parameters, method);
    require_compiled(parameters, name_of::degree, parameters.number(name_of::degree, Range()));
    degree = parameters.integer(name_of::degree);
    if (const auto word = choice_unless_auto(parameters, name_of::space))
      space = enumerator<SpaceKind>(space_names(), *word);

    flow_case = parameters.choice(name_of::flow_case);
    planet = {parameters.number(name_of::radius), parameters.number(name_of::gravity),
              parameters.number(name_of::rotation_rate)};

    is_in_study =
        ParameterStore::of(parameters).at(name_of::cells_per_edge).place == place_of_study;
    has_spacing = resolve_spacing(parameters, planet.radius, has_finite_volumes() ? 0 : degree);
    cells_per_edge = parameters.integer(name_of::cells_per_edge);
    levels = LevelBounds(parameters);

    form = parameters.choice(name_of::form) == "balanced" ? Form::balanced : Form::published;
    flux = parameters.choice(name_of::flux);
    shear_damping = parameters.number(name_of::shear_damping);
    all_vertex_states = is_word_unless_auto(parameters, name_of::vertex_states, "all");
    limiter = is_word_if_stated(parameters, name_of::limiter, "on");
    filter = is_word_if_stated(parameters, name_of::filter, "on");
    is_single = is_word_if_stated(parameters, name_of::precision, "single").value_or(false);

    integrator = choice_unless_auto(parameters, name_of::integrator);
    takes_short_steps = is_word_if_stated(parameters, name_of::short_steps, "rk4");
    takes_local_steps = is_word_if_stated(parameters, name_of::local_steps, "on");
    if (!parameters.is(name_of::courant_number, "auto"))
      courant_number = parameters.number(name_of::courant_number);
    has_papers_rule = is_word_unless_auto(parameters, name_of::step_rule, "paper");
    longest_step = read_longest_step(parameters);
    if (!parameters.is(name_of::end_time, "auto"))
      end_time = parameters.duration(name_of::end_time);

    fields = output_fields(parameters);
  }

  double read_dry_depth(const Parameters &parameters)
  {
    return is_stated(parameters, name_of::dry_depth) ? parameters.number(name_of::dry_depth)
                                                     : usual_dry_depth;
  }

  std::optional<double> read_sea_level(const Parameters &parameters)
  {
    if (is_stated(parameters, name_of::sea_level))
      return parameters.number(name_of::sea_level);
    const std::optional<std::string> given = auto_value_of(parameters, name_of::sea_level);
    return given ? std::optional(parse_number(*given)) : std::nullopt;
  }

  bool states_spacing(const Parameters &parameters)
  {
    return read_spacing(parameters) > 0;
  }

  std::string set_to(const std::string &name, const std::string &value)
  {
    return "set " + name + " to " + value;
  }

  // The order is that in which they are printed.
  void declare_all_parameters(Parameters &parameters)
  {
    declare_case_and_planet(parameters);
    declare_mesh(parameters);
    declare_discretization(parameters);
    declare_time(parameters);
    Adaptation::declare_parameters(parameters);
    declare_limiter_and_precision(parameters);
    declare_checkpoint_parameters(parameters);
    declare_output_parameters(parameters);
    Terms::declare_parameters(parameters);
    Tracers::declare_parameters(parameters);
    DataFields::declare_parameters(parameters);
    declare_definitions(parameters);
  }
} // namespace rkdleg::internal
