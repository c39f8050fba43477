// relax.c, with the standard library. The region is left once by an exception.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <vector>

namespace rows
{
struct Smoother
{
	virtual double relax(std::vector<double> u, int steps) const
	{
		double peak = 0;

		if (u.empty())
			throw steps;
		for (int step = 0; step < steps; step++)
		{
			std::vector<double> next{u.front()};

			for (size_t i = 1; i + 1 < u.size(); i++)
				next.push_back((u[i - 1] + u[i + 1]) / 3);
			next.push_back(u.back());

			double norm = std::sqrt(std::inner_product(next.begin(), next.end(), next.begin(), 0.0));

			std::transform(next.begin(), next.end(), u.begin(), [norm](double x) { return x / norm; });
			peak = std::fmax(peak, u[1]);
		}
		return peak;
	}
};
}

int main()
{
	std::vector<double> u(50);

	try
	{
		rows::Smoother().relax({}, 6);
	}
	catch (int)
	{
		std::iota(u.begin(), u.end(), 1.0);
	}
	std::printf("%.9f\n", rows::Smoother().relax(u, 6));
}
