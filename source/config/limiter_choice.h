// What Discretization/Limiter, Space and Dry depth and Adaptation/Sea level come to.
#pragma once

#include "state/problem.h"
#include "state/survey.h"

namespace rkdleg::internal
{
  class LimiterChoice
  {
  public:
    using Report = std::function<void(const std::string &)>;

    static void declare_parameters(Parameters &parameters);

    /// Resolves those parameters, and sets the problem's basis and all that it has of the limiter.
    /// Throws an InputError for a setting that does not go with them.
    LimiterChoice(Parameters &parameters, Problem &problem, unsigned int cells_per_edge,
                  const Report &report);

    /// Once the integrator and the Courant number are resolved: what a run with the limiter tells
    /// the user.
    std::string description() const;

  private:
    /// A setting that the limiter refuses, why, and a value that it takes.
    struct Conflict
    {
      std::string name, reason, cure;
    };

    /// The settings that the nodal space refuses come first. With `limited` false, only they count.
    std::optional<Conflict> find_conflict(bool limited) const;

    bool decide(const Report &report);
    void read_sea_level();
    double dry_depth() const;

    /// Problem::datum in single precision.
    double datum();
    const Survey &survey();

    /// As in "30% of the sphere is dry".
    std::string finding();

    Parameters &parameters;
    Problem &problem;
    unsigned int cells_per_edge;
    std::optional<Survey> surveyed;
    std::string cause;
  };

  /// Reads Discretization/Space. It is P while that is auto.
  Space chosen_space(const Parameters &parameters);

  /// Throws the InputError for a sphere with no water.
  [[noreturn]] void refuse_dry_sphere(const Parameters &parameters);
} // namespace rkdleg::internal
