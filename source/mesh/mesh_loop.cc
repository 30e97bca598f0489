#include "mesh/mesh_loop.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/matrix_free/matrix_free.h>

namespace rkdleg::internal
{
  namespace
  {
    using MatrixFree = dealii::MatrixFree<2, double, Simd>;
    using Batches = std::pair<unsigned int, unsigned int>;
  } // namespace

  struct MeshLoop::Loops
  {
    explicit Loops(const CubedSphere &mesh) : dofs(mesh.triangulation())
    {
      // No vector has these unknowns. MatrixFree takes the number of cells between its rounds of
      // faces from the element, and this one keeps a round's traces in the cache.
      dofs.distribute_dofs(dealii::FE_DGQ<2>(3));

      MatrixFree::AdditionalData settings;
      settings.tasks_parallel_scheme = MatrixFree::AdditionalData::none;
      settings.mapping_update_flags_inner_faces = dealii::update_values; // asks for faces
      settings.initialize_mapping = false;
      settings.overlap_communication_computation = false;
      data.reinit(dealii::MappingQ<2>(1), dofs, dealii::AffineConstraints<double>(),
                  dealii::QGauss<1>(1), settings);
    }

    CubedSphere::Cell cell(const unsigned int number) const
    {
      const auto [level, index] = data.get_cell_level_and_index(number / n_lanes, number % n_lanes);
      return {&dofs.get_triangulation(), level, index};
    }

    /// Calls visit(inner cell, outer cell) for each face of a batch between owned cells. The inner
    /// cell is the finer, and a cell's number is its batch times the lanes, plus its lane.
    template <typename Visit>
    void each_face(const unsigned int batch, const Visit &visit) const
    {
      const auto &faces = data.get_face_info(batch);
      const unsigned int n_owned = data.n_cell_batches() * n_lanes;
      for (unsigned int lane = 0; lane < data.n_active_entries_per_face_batch(batch); ++lane)
        if (faces.cells_interior[lane] < n_owned && faces.cells_exterior[lane] < n_owned)
          visit(faces.cells_interior[lane], faces.cells_exterior[lane]);
    }

    dealii::DoFHandler<2> dofs;
    MatrixFree data;
  };

  MeshLoop::MeshLoop(const CubedSphere &mesh) : mesh(mesh), loops(std::make_unique<Loops>(mesh))
  {
    const MatrixFree &data = loops->data;

    // The turn of a batch of cells is the number of batches of faces that must come before it.
    std::vector<unsigned int> turn(data.n_cell_batches());
    for (unsigned int batch = 0; batch < n_face_batches(); ++batch)
      loops->each_face(batch, [&](const unsigned int inner, const unsigned int outer)
                       { turn[inner / n_lanes] = turn[outer / n_lanes] = batch + 1; });

    // A batch that touches a ghost, even at a vertex, comes after them all.
    const unsigned int border = n_face_batches() + 1;
    const Patch &patch = mesh.patch();
    for (unsigned int batch = 0; batch < turn.size() && patch.cells.size() > patch.n_owned; ++batch)
      for (unsigned int lane = 0; lane < data.n_active_entries_per_cell_batch(batch); ++lane)
        for (const unsigned int other :
             patch.around(mesh.index_of(loops->cell(batch * n_lanes + lane))))
          if (other >= patch.n_owned)
            turn[batch] = border;

    turns.reserve(mesh.n_owned_cells());
    for (unsigned int batch = 0; batch < turn.size(); ++batch)
      for (unsigned int lane = 0; lane < data.n_active_entries_per_cell_batch(batch); ++lane)
        turns.push_back({mesh.index_of(loops->cell(batch * n_lanes + lane)), turn[batch]});
    std::stable_sort(turns.begin(), turns.end(),
                     [](const Turn &a, const Turn &b) { return a.waits_for < b.waits_for; });
  }

  MeshLoop::~MeshLoop() = default;

  unsigned int MeshLoop::n_face_batches() const
  {
    return loops->data.n_inner_face_batches();
  }

  boost::container::static_vector<HalfEdge, n_lanes>
  MeshLoop::faces_of(const unsigned int batch) const
  {
    boost::container::static_vector<HalfEdge, n_lanes> faces;
    const unsigned int side =
        CubedSphere::side_of_face(loops->data.get_face_info(batch).interior_face_no);
    loops->each_face(
        batch, [&](const unsigned int inner, unsigned int)
        { faces.push_back(mesh.patch().whole_side(mesh.index_of(loops->cell(inner)), side)); });
    return faces;
  }

  void MeshLoop::run(const Work &on_faces, const std::function<void()> &on_cells) const
  {
    struct Rounds
    {
      void cells(const MatrixFree &, int &, const int &, const Batches &) const { on_cells(); }

      void faces(const MatrixFree &, int &, const int &, const Batches &batches) const
      {
        on_faces(batches.first, batches.second);
      }

      const Work &on_faces;
      const std::function<void()> &on_cells;
    } const rounds{on_faces, on_cells};

    // The traces have their own exchange, since MatrixFree's misses cells that share only a vertex.
    int no_result = 0;
    const int no_source = 0;
    loops->data.loop(&Rounds::cells, &Rounds::faces, decltype(&Rounds::faces){}, &rounds, no_result,
                     no_source);
  }
} // namespace rkdleg::internal
