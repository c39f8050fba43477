// Usage: gradients N STEPS. Conjugate gradients on an N by N grid, with a sparse matrix in vectors.
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

using Vector = std::vector<double>;

struct Matrix
{
	std::vector<int> starts{0};
	std::vector<int> columns;
	Vector values;

	void multiply(const Vector &x, Vector &y) const
	{
		for (size_t row = 0; row < y.size(); row++)
		{
			double sum = 0;

			for (int entry = starts[row]; entry < starts[row + 1]; entry++)
				sum += values[entry] * x[columns[entry]];
			y[row] = sum;
		}
	}
};

static Matrix laplacian(int n)
{
	Matrix matrix;

	for (int row = 0; row < n * n; row++)
	{
		for (int column : {row - n, row - 1, row, row + 1, row + n})
			if (column >= 0 && column < n * n)
			{
				matrix.columns.push_back(column);
				matrix.values.push_back(column == row ? 4 : -1);
			}
		matrix.starts.push_back(static_cast<int>(matrix.columns.size()));
	}
	return matrix;
}

static double dot(const Vector &a, const Vector &b)
{
	return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

int main(int, char **argv)
{
	const int n = std::atoi(argv[1]);
	const Matrix matrix = laplacian(n);
	Vector x(n * n), residual(n * n, 1), direction = residual, image(n * n);
	double square = dot(residual, residual);

	for (int step = std::atoi(argv[2]); step > 0; step--)
	{
		matrix.multiply(direction, image);

		const double length = square / dot(direction, image);
		const double last_square = square;

		for (size_t i = 0; i < x.size(); i++)
		{
			x[i] += length * direction[i];
			residual[i] -= length * image[i];
		}
		square = dot(residual, residual);

		const double turn = square / last_square;

		for (size_t i = 0; i < x.size(); i++)
			direction[i] = residual[i] + turn * direction[i];
	}
	std::printf("%g\n", x[0]);
}
