// What deal.II's library would hold for Simd, had it been built that wide.
#include <rkdleg/base/simd.h>

#ifdef RKDLEG_WIDER_THAN_DEAL_II

// The run-time evaluators serve only MatrixFree's set-up of a linear mapping.
#define FE_EVAL_FACTORY_DEGREE_MAX 1

#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
// The next header has the same include guard as the last.
#undef dealii_matrix_free_evaluation_template_factory_templates_h
#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>

namespace dealii
{
  using rkdleg::Simd;

  template class MatrixFree<2, double, Simd>;
  template void MatrixFree<2, double, Simd>::internal_reinit<double, 2>(
      const std::shared_ptr<hp::MappingCollection<2>> &, const std::vector<const DoFHandler<2> *> &,
      const std::vector<const AffineConstraints<double> *> &, const std::vector<IndexSet> &,
      const std::vector<hp::QCollection<2>> &, const AdditionalData &);

  namespace internal
  {
    template struct MatrixFreeFunctions::MappingInfo<2, double, Simd>;
    template struct MatrixFreeFunctions::MappingInfoStorage<2, 2, Simd>;
    template struct MatrixFreeFunctions::MappingInfoStorage<1, 2, Simd>;
    template struct MatrixFreeFunctions::ShapeInfo<Simd>;
    template struct FEEvaluationHangingNodesFactory<2, double, Simd>;
    template void FEEvaluationFactory<2, Simd>::evaluate(unsigned int,
                                                         EvaluationFlags::EvaluationFlags,
                                                         const Simd *,
                                                         FEEvaluationData<2, Simd, false> &);
    template void FEFaceEvaluationFactory<2, Simd>::evaluate(unsigned int,
                                                             EvaluationFlags::EvaluationFlags,
                                                             const Simd *,
                                                             FEEvaluationData<2, Simd, true> &);
  } // namespace internal
} // namespace dealii

#endif
