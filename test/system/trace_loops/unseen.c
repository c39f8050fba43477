double
untraced(double value)
{
	return 2 * value;
}

double
untraced_sum(const double *values, int count)
{
	return count > 0 ? *values + untraced_sum(values + 1, count - 1) : 0;
}
