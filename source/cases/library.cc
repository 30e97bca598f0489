#include "cases/cross_polar.h"
#include "cases/deformation.h"
#include "cases/earthquake.h"
#include "cases/expression.h"
#include "cases/file_case.h"
#include "cases/galewsky.h"
#include "cases/lake_at_rest.h"
#include "cases/lauter.h"
#include "cases/matsuno.h"
#include "cases/nair_lauritzen.h"
#include "cases/random_flow.h"
#include "cases/williamson1.h"
#include "cases/williamson2.h"
#include "cases/williamson3.h"
#include "cases/williamson4.h"
#include "cases/williamson5.h"
#include "cases/williamson6.h"

namespace rkdleg
{
  Registry<Case, CaseContext> &cases()
  {
    using namespace internal;
    static auto registry = Registry<Case, CaseContext>()
                               .add<Williamson2>("williamson2")
                               .add<Lauter>("lauter")
                               .add<Williamson5>("williamson5")
                               .add<Deformation>("deformation")
                               .add<Williamson6>("williamson6")
                               .add<CrossPolar>("cross_polar")
                               .add<Galewsky>("galewsky")
                               .add<LakeAtRest>("lake_at_rest")
                               .add<Expression>("expression")
                               .add<FileCase>("file")
                               .add_replaceable<Earthquake>("earthquake")
                               .add_replaceable<Williamson1>("williamson1")
                               .add_replaceable<Williamson3>("williamson3")
                               .add_replaceable<Williamson4>("williamson4")
                               .add_replaceable<NairLauritzen>("nair_lauritzen")
                               .add_replaceable<Matsuno>("matsuno")
                               .add_replaceable<RandomFlow>("random");
    return registry;
  }
} // namespace rkdleg
