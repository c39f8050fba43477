void
add_to(double *sum, double term)
{
	*sum += term;
}

double
remembered(double value)
{
	static double last;
	double before = last;

	last = value;
	return before;
}

int
number_at(const int *place)
{
	return *place;
}
