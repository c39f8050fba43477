// After each loop's first line stands its verdict, and perhaps a part of its reason.
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdio>
#include <list>
#include <memory>
#include <numeric>
#include <random>
#include <vector>

using Vector = std::vector<double>;

struct Shape
{
	virtual ~Shape() = default;
	virtual double area(double scale) = 0;
};

struct Square : Shape
{
	double area(double scale) override { return scale * scale; }
};

struct Remembering : Shape
{
	double last = 1;
	double area(double scale) override { return last = last * scale + 1; }
};

struct Point
{
	double x, y;
	Point operator+(const Point &other) const { return {x + other.x, y + other.y}; }
};

class Field
{
public:
	explicit Field(int n) : values(n, 1), weights(n, 2) {}
	double &value(int i) { return values[i]; }

	void smooth()
	{
		for (size_t i = 1; i < values.size(); i++) // sequential: "values" carries a flow
			values[i] = values[i - 1] * weights[i];
		for (size_t i = 0; i < values.size(); i++) // reduction: "mass" (by +
			mass += values[i];
		for (double each : values) // reduction: "centre.x" (by +
			centre = centre + Point{each, 1};
		for (double each : values) // sequential: carries a flow
			centre = Point{centre.y, centre.x} + Point{each, 1};
	}

private:
	Vector values, weights;
	double mass = 0;
	Point centre = {};
};

template <typename Number>
static Number
sum_of(const std::vector<Number> &numbers)
{
	Number sum = 0;

	for (const Number &each : numbers) // reduction: "sum"
		sum += each;
	return sum;
}

static void
refuse(int i)
{
	if (i == 5)
		throw i;
}

static double
containers(const Vector &x)
{
	const int n = x.size();
	Vector a(n), grown, scratch(4);
	std::vector<Vector> rows(n, x);
	std::list<double> chain(x.begin(), x.end());
	std::vector<bool> bits(n);
	double most = 0;

	for (double &each : a) // parallel: The iterations are independent.
		each = 1;
	for (auto at = a.begin(); at != a.end(); ++at) // parallel
		*at *= 2;
	for (auto at = a.begin() + 1; at < a.end(); at++) // sequential: a flow dependence at distance 1
		*at = *(at - 1) * 2;
	for (int i = 0; i < n; i++) // parallel
		a.at(i) = x.at(i);
	for (int i = 0; i < n; i++) // sequential: "grown" carries a flow
		grown.push_back(x[i]);
	for (int i = 0; i < n; i++) // reduction: "most" (by max
		most = std::max(most, x[i]);
	for (int i = 0; i < n; i++) // reduction: "a" (by min
		a[i % 2] = std::min(a[i % 2], std::abs(x[i]));
	for (int i = 0; i < n; i++) // parallel: The iterations are independent.
	{
		Vector own(x);
		auto boxed = std::make_unique<double>(x[i]);

		std::sort(own.begin(), own.end());
		a[i] = std::accumulate(own.begin(), own.end(), *boxed);
	}
	for (int i = 0; i < n; i++) // parallel: "scratch" is private
	{
		std::fill(scratch.begin(), scratch.end(), x[i]);
		a[i] = scratch[0] + scratch[3];
	}
	for (int i = 1; i < n; i++) // sequential: a flow dependence at distance 1
		std::copy(rows[i - 1].begin(), rows[i - 1].end(), rows[i].begin());
	for (int i = 1; i < n; i++) // sequential: "a" carries a flow
		std::swap(a[i], a[i - 1]);
	for (int i = 1; i < n; i++) // wavefront: "rows"
		for (int j = 1; j < n; j++) // sequential
			rows[i][j] = rows[i - 1][j] + rows[i][j - 1];
	for (double &each : chain) // sequential: When it ends depends on the data
		each = 0;
	for (int i = 0; i < n; i++) // sequential
		bits[i] = !bits[i];
	return most + a[0];
}

static double
objects(const Vector &x)
{
	const int n = x.size();
	Field field(n);
	Square square;
	Remembering remembering;
	Shape *shapes[] = {&square, &remembering};
	std::complex<double> z;
	std::minstd_rand generator;
	double total = 0;
	auto add = [&](double term) { total += term; };

	field.smooth();
	for (int i = 0; i < n; i++) // parallel
		field.value(i) = shapes[0]->area(x[i]);
	for (int i = 0; i < n; i++) // sequential: "last" carries a flow
		field.value(i) = shapes[1]->area(x[i]);
	for (int i = 1; i < n; i++) // sequential: "field.values" carries an anti
		field.value(i - 1) = field.value(i);
	for (int i = 0; i < n; i++) // reduction: "total"
		add(x[i]);
	for (int i = 0; i < n; i++) // reduction: "z"
		z += std::complex<double>(x[i], 1);
	for (int i = 0; i < n; i++) // sequential: "generator" carries a flow
		field.value(i) = generator();
	return total + z.real();
}

static void
exceptions(Vector &a)
{
	try
	{
		for (int i = 0; i < 8; i++) // sequential: It can be left early
			refuse(i);
	}
	catch (int)
	{
	}
	for (int i = 0; i < 8; i++) // parallel
		try
		{
			for (int j = 0; j < 8; j++) // sequential: It can be left early
				refuse(j);
		}
		catch (int at)
		{
			a[i] = at;
		}
}

int
main()
{
	Vector x(12);

	for (size_t i = 0; i < x.size(); i++) // parallel
		x[i] = 3 * std::sin(i);
	std::printf("%g\n", containers(x) + objects(x) + sum_of(x) + sum_of(std::vector<int>(5, 1)));
	exceptions(x);
}
