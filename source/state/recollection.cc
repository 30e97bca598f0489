#include "state/recollection.h"

#include "mesh/cubed_sphere.h"

namespace rkdleg::internal
{
  namespace
  {
    /// 1 at each node of a new cell that other cells have known as sea, or have not known at all.
    NodalValues known_sea(const Maxima &sea, const Basis &basis, const CellAddress &address)
    {
      const unsigned int n = basis.n_nodes;
      NodalValues result = {};
      for (unsigned int q = 0; q < n * n; ++q)
      {
        const auto point = sea.finest_at(basis, address, basis.nodes[q % n], basis.nodes[q / n]);
        if (!point)
          result[q] = 1;
        else // a subcell may have its water from any of the nodes around it
          for (const unsigned int corner : point->among_nodes(basis).corners)
            result[q] = std::max(result[q], sea.find(basis, point->cell)[corner]);
      }

      // Any sea in a subcell makes the whole of it sea.
      for (std::size_t first = 0; first < sea.numbers.size(); first += Maxima::record_size(basis))
      {
        const double *const record = &sea.numbers[first];
        const double scale = std::ldexp(1., static_cast<int>(address.level - record[0]));
        for (unsigned int q = 0; q < n * n && scale < 1; ++q)
          if (record[Maxima::header_size + q] > 0)
            result[SubcellPoint(basis, (record[1] + basis.nodes[q % n]) * scale - address.i,
                                (record[2] + basis.nodes[q / n]) * scale - address.j)
                       .node] = 1;
      }
      return result;
    }

    /// A coarser cell's floods on land will no longer count where a new cell stands. So this one
    /// takes those that have reached its ground, or that still wet it.
    void inherit_floods(Solution &solution, const unsigned int cell, const NodalValues &bottom,
                        const double *depths)
    {
      const Basis &basis = solution.problem.space.storage;
      const CellAddress address = solution.mesh.address(cell);
      const Maxima &sea = solution.memories.at(sea_memory)[cell],
                   &highest = solution.memories.at(Field::highest_surface)[cell];
      const unsigned int n = basis.n_nodes;
      for (const Field field : solution.problem.remembered)
      {
        Maxima &memory = solution.memories.at(field)[cell];
        NodalValues values;
        values.fill(Maxima::never_wet);
        for (unsigned int q = 0; q < n * n; ++q)
        {
          const auto old = sea.finest_at(basis, address, basis.nodes[q % n], basis.nodes[q / n]);
          if (!old || old->cell.level > address.level)
            continue;
          const double *const is_sea = sea.find(basis, old->cell);
          const auto on_land = [&](const Maxima &records)
          {
            const double *const record = records.find(basis, old->cell);
            return record == nullptr ? Maxima::never_wet
                                     : Maxima::value_at(record, old->among_nodes(basis),
                                                        [&](const unsigned int node)
                                                        { return is_sea[node] == 0; });
          };
          if (on_land(highest) > bottom[q] ||
              (field != Field::highest_surface && depths[q] > solution.problem.dry_depth()))
            values[q] = on_land(memory);
        }
        memory.raise(basis, address, values.data());
      }
    }
  } // namespace

  void remember_ground(Solution &solution, const unsigned int cell, const double *depths)
  {
    const Basis &basis = solution.problem.space.storage;
    const CellAddress address = solution.mesh.address(cell);
    Maxima &sea = solution.memories.at(sea_memory)[cell];
    if (sea.find(basis, address) != nullptr)
      return;

    const NodalValues bottom = solution.bottom_at_nodes(cell, basis);
    inherit_floods(solution, cell, bottom, depths);
    NodalValues is_sea = known_sea(sea, basis, address);
    for (unsigned int q = 0; q < basis.n_nodes * basis.n_nodes; ++q)
      is_sea[q] = depths[q] > solution.problem.dry_depth() ? is_sea[q] : 0;
    sea.raise(basis, address, is_sea.data());
    solution.memories.at(ground_memory)[cell].raise(basis, address, bottom.data());
  }

  void dry_out(Sample &sample, const double bottom)
  {
    sample.velocity = sample.slope = Vector3();
    std::fill_n(sample.fields.begin(), static_cast<unsigned int>(Field::streamfunction), 0.);
    sample[Field::surface] = sample[Field::bottom] = bottom;
  }

  Recollection::Recollection(const Solution &solution, const unsigned int cell, const double xi,
                             const double eta)
      : solution(solution), basis(solution.problem.space.storage), cell(cell),
        address(solution.mesh.address(cell)), xi(xi), eta(eta)
  {
    const Maxima *const ground = memory(ground_memory);
    const auto finest = ground ? ground->finest_at(basis, address, xi, eta) : std::nullopt;
    const double *const sea = finest ? memory(sea_memory)->find(basis, finest->cell) : nullptr;
    if (sea == nullptr)
      return;
    const double *const bottoms = ground->find(basis, finest->cell);
    const SubcellPoint point = finest->among_nodes(basis);
    finest_level = finest->cell.level;
    is_sea = sea[point.node] > 0;

    // As the cell itself showed it: in steps on land, and bilinear under the sea.
    bottom = is_sea ? Maxima::value_at(bottoms, point,
                                       [&](const unsigned int node) { return sea[node] > 0; })
                    : bottoms[point.node];
  }

  const Maxima *Recollection::memory(const Field field) const
  {
    const auto found = solution.memories.find(field);
    return found != solution.memories.end() ? &found->second[cell] : nullptr;
  }

  Recollection::Ground Recollection::coarser_ground(const CellAddress &record) const
  {
    if (record.level >= finest_level)
      return {};
    return {memory(ground_memory)->find(basis, record), memory(sea_memory)->find(basis, record),
            memory(Field::highest_surface)->find(basis, record)};
  }

  bool Recollection::counts(const Ground &coarse, const RecordPoint &point,
                            const unsigned int node) const
  {
    if (point.cell.level >= finest_level)
      return true;

    // A cell from before the run began to remember the ground may have been sea.
    if (coarse.bottom == nullptr || coarse.sea == nullptr || coarse.sea[node] > 0)
      return is_sea;

    // The water must stand as far above the ground around the point as that is uneven.
    double low = bottom, high = bottom;
    for (const unsigned int corner : point.among_nodes(basis).corners)
    {
      low = std::min(low, coarse.bottom[corner]);
      high = std::max(high, coarse.bottom[corner]);
    }
    return coarse.highest != nullptr && coarse.highest[node] > high + (high - low);
  }

  bool Recollection::present_counts() const
  {
    if (address.level >= finest_level)
      return true;
    const RecordPoint point(address, xi, eta, address.level);
    return counts(coarser_ground(address), point, point.among_nodes(basis).node);
  }

  double Recollection::recalled(const Field field) const
  {
    if (finest_level == 0)
      return memory(field)->at(basis, address, xi, eta);
    return memory(field)->at(basis, address, xi, eta,
                             [&](const RecordPoint &point)
                             {
                               return [this, point,
                                       coarse = coarser_ground(point.cell)](const unsigned int node)
                               { return counts(coarse, point, node); };
                             });
  }

  void Recollection::put_on_finest_ground(Sample &sample) const
  {
    if (address.level >= finest_level)
      return;
    const double surface = sample[Field::surface];
    if (sample[Field::depth] > 0 && surface > bottom && present_counts())
      sample[Field::depth] = surface - bottom;
    else
      dry_out(sample, bottom);
    sample[Field::bottom] = bottom;
  }

  void Recollection::complete(Sample &sample) const
  {
    if (memory(Field::highest_surface) != nullptr)
      sample[Field::highest_surface] =
          std::max(sample[Field::surface], recalled(Field::highest_surface));
    if (memory(Field::highest_speed) != nullptr)
      sample[Field::highest_speed] =
          std::max(sample.velocity.norm(), recalled(Field::highest_speed));
    if (memory(Field::arrival_time) != nullptr)
    {
      const double earliest = recalled(Field::arrival_time);
      sample[Field::arrival_time] = earliest > Maxima::never_wet ? -earliest : no_arrival;
    }
  }
} // namespace rkdleg::internal
