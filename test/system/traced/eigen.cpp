// Eigen's expression templates, with its vector code.
#include <Eigen/Core>
#include <cstdio>

double update(Eigen::VectorXd &y, const Eigen::VectorXd &x)
{
	for (int step = 0; step < 5; step++)
		y = (y + 2 * x).cwiseSqrt();
	return y[0];
}

double apply(const Eigen::MatrixXd &a, const Eigen::VectorXd &x)
{
	Eigen::VectorXd y = a * x;

	return y[0];
}

int main()
{
	Eigen::VectorXd x = Eigen::VectorXd::Constant(101, 3), y = x;

	std::printf("%g ", update(y, x));
	std::printf("%g\n", apply(Eigen::MatrixXd::Constant(16, 20, 2), x.head(20)));
}
