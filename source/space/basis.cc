#include "space/basis.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

namespace rkdleg::internal
{
  namespace
  {
    /// Basis::evaluate() for the degrees from K on. Loops of known length are several times faster.
    template <SpaceKind kind, unsigned int K = 1>
    void evaluate_from(const unsigned int degree, const double *modes, const Basis::Table &x,
                       const Basis::Table &y, double *result)
    {
      if constexpr (K < max_degree)
        if (degree > K)
          return evaluate_from<kind, K + 1>(degree, modes, x, y, result);

      for (std::size_t at_y = 0; at_y < y.size(); at_y += K + 1)
      {
        std::array<double, K + 1> line = {};
#pragma GCC unroll 16
        for (unsigned int j = 0; j <= K; ++j)
          for (unsigned int i = 0; i < row_length(kind, K, j); ++i)
            line[i] += y[at_y + j] * modes[row_start(kind, K, j) + i];
        for (std::size_t at_x = 0; at_x < x.size(); at_x += K + 1)
        {
          double sum = 0;
          for (unsigned int i = 0; i <= K; ++i)
            sum += x[at_x + i] * line[i];
          *result++ = sum;
        }
      }
    }
  } // namespace

  Basis::Basis(const unsigned int degree, const SpaceKind kind)
      : degree(degree), kind(kind), n_modes(row_start(kind, degree, degree + 1)),
        n_nodes(degree + (is_collocated() ? 1 : 2))
  {
    AssertIndexRange(degree - 1, max_degree);
    const auto rule = kind == SpaceKind::gauss
                          ? dealii::Quadrature<1>(dealii::QGauss<1>(n_nodes))
                          : dealii::Quadrature<1>(dealii::QGaussLobatto<1>(n_nodes));
    weights = rule.get_weights();
    for (const dealii::Point<1> &point : rule.get_points())
      nodes.push_back(point[0]);

    const auto polynomials =
        dealii::Polynomials::generate_complete_Lagrange_basis(rule.get_points());
    std::vector<double> value_and_slope(2);
    for (const double node : nodes)
      for (const auto &polynomial : polynomials)
      {
        polynomial.value(node, value_and_slope);
        differentiation.push_back(value_and_slope[1]);
      }
    tabulate(nodes, values, slopes);
    if (kind == SpaceKind::nodal)
      set_up_nodal_levels();
    else if (kind != SpaceKind::gauss)
      set_up_modal_levels();
  }

  void Basis::set_up_nodal_levels()
  {
    // The nodes' own rule keeps the Legendre polynomials orthogonal, though not the last one's
    // norm.
    const std::size_t n = n_nodes;
    const Basis modal(degree, SpaceKind::Q);
    const Table legendre = modal.values_at(nodes);
    Table analysis(n * n);
    for (std::size_t k = 0; k < n; ++k)
    {
      const double over_norm = static_cast<double>(k < degree ? 2 * k + 1 : k);
      for (std::size_t q = 0; q < n; ++q)
      {
        analysis[k * n + q] = over_norm * weights[q] * legendre[q * n + k];
        to_legendre.push_back(analysis[k * n + q] / std::sqrt(2 * k + 1));
      }
    }

    const auto product = [n](const Table &left, const Table &right)
    {
      Table result(n * n);
      for (std::size_t entry = 0; entry < n * n; ++entry)
        for (std::size_t k = 0; k < n; ++k)
          result[entry] += left[entry / n * n + k] * right[k * n + entry % n];
      return result;
    };
    for (const unsigned int half : {0, 1})
    {
      embedding[half] = product(legendre, product(modal.embedding[half], analysis));
      restriction[half] = product(legendre, product(modal.restriction[half], analysis));
    }
  }

  void Basis::set_up_modal_levels()
  {
    const unsigned int n = degree + 1;
    for (const unsigned int half : {0, 1})
    {
      std::vector<double> points = nodes;
      for (double &point : points)
        point = (point + half) / 2;
      const Table parent = values_at(points);
      embedding[half].resize(std::size_t{n} * n);
      restriction[half].resize(std::size_t{n} * n);
      for (unsigned int p = 0; p < n; ++p)
        for (unsigned int c = 0; c <= p; ++c)
        {
          // The means are set exactly, since they carry the mass.
          double product = p == 0 ? 1 : 0;
          for (unsigned int q = 0; q < n_nodes && p > 0; ++q)
            product += weights[q] * parent[q * n + p] * values[q * n + c];
          embedding[half][c * n + p] = (2 * c + 1) * product;
          restriction[half][p * n + c] = (2 * p + 1) * product / 2;
        }
    }
  }

  double Basis::lagrange(const unsigned int node, const double point) const
  {
    double value = 1;
    for (unsigned int m = 0; m < n_nodes; ++m)
      value *= m == node ? 1 : (point - nodes[m]) / (nodes[node] - nodes[m]);
    return value;
  }

  Basis::Table Basis::values_at(const std::vector<double> &points) const
  {
    Table value, slope;
    tabulate(points, value, slope);
    return value;
  }

  void Basis::tabulate(const std::vector<double> &points, Table &value, Table &slope) const
  {
    value.resize(points.size() * (degree + 1));
    slope.resize(value.size());
    for (std::size_t p = 0; p < points.size(); ++p)
    {
      double *const P = &value[p * (degree + 1)], *const dP = &slope[p * (degree + 1)];
      if (is_collocated())
      {
        std::fill_n(dP, n_nodes, 0.);
        for (unsigned int k = 0; k < n_nodes; ++k)
        {
          P[k] = lagrange(k, points[p]);
          for (unsigned int m = 0; m < n_nodes; ++m)
            dP[m] += P[k] * differentiation[k * n_nodes + m];
        }
        continue;
      }
      P[0] = 1;
      P[1] = 2 * points[p] - 1;
      dP[0] = 0;
      dP[1] = 2;
      for (unsigned int k = 2; k <= degree; ++k)
      {
        P[k] = ((2 * k - 1) * P[1] * P[k - 1] - (k - 1) * P[k - 2]) / k;
        dP[k] = dP[k - 2] + (4 * k - 2) * P[k - 1];
      }
    }
  }

  void Basis::evaluate(const double *modes, const Table &x, const Table &y, double *result) const
  {
    AssertDimension(x.size() % (degree + 1) + y.size() % (degree + 1), 0);
    (kind == SpaceKind::P ? evaluate_from<SpaceKind::P>
                          : evaluate_from<SpaceKind::Q>)(degree, modes, x, y, result);
  }

  double Basis::mean(const double *modes) const
  {
    if (!is_collocated())
      return modes[0];
    double sum = 0;
    for (const double weight_y : weights)
    {
      // The rows' sums do not wait for each other.
      double row = 0;
      for (const double weight_x : weights)
        row += weight_x * *modes++;
      sum += weight_y * row;
    }
    return sum;
  }

  void Basis::project(const double *nodal, double *modes) const
  {
    if (is_collocated())
    {
      std::copy_n(nodal, n_modes, modes);
      return;
    }
    const unsigned int n = degree + 1;
    std::fill_n(modes, n_modes, 0.);
    for (unsigned int qy = 0; qy < n_nodes; ++qy)
    {
      std::array<double, max_degree + 1> line = {};
      for (unsigned int qx = 0; qx < n_nodes; ++qx, ++nodal)
        for (unsigned int i = 0; i < n; ++i)
          line[i] += weights[qx] * *nodal * values[qx * n + i];
      double *mode = modes;
      for (unsigned int j = 0; j < n; ++j)
        for (unsigned int i = 0; i < row_length(kind, degree, j); ++i)
          *mode++ += (2 * i + 1) * (2 * j + 1) * weights[qy] * values[qy * n + j] * line[i];
    }
  }

  void Basis::differentiate(const double *nodal, const unsigned int direction, double *result) const
  {
    const unsigned int stride = direction == 0 ? 1 : n_nodes;
    for (unsigned int q = 0; q < n_nodes * n_nodes; ++q)
    {
      const unsigned int node = q / stride % n_nodes, first = q - node * stride;
      result[q] = 0;
      for (unsigned int k = 0; k < n_nodes; ++k)
        result[q] += differentiation[node * n_nodes + k] * (nodal[first + k * stride] - nodal[q]);
    }
  }

  void Basis::to_child(const double *parent, const unsigned int child, double *modes) const
  {
    AssertIndexRange(child, 4);
    std::fill_n(modes, n_modes, 0.);
    add_product(embedding[child % 2], embedding[child / 2], parent, modes);
  }

  void Basis::add_to_parent(const double *modes, const unsigned int child, double *parent) const
  {
    AssertIndexRange(child, 4);
    add_product(restriction[child % 2], restriction[child / 2], modes, parent);
  }

  void Basis::add_product(const Table &x, const Table &y, const double *modes, double *result) const
  {
    const unsigned int n = degree + 1;
    std::array<double, max_modes> grid;
    evaluate(modes, x, y, grid.data());
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = 0; i < row_length(kind, degree, j); ++i)
        *result++ += grid[j * n + i];
  }
} // namespace rkdleg::internal
