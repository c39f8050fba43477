double
untraced(double value)
{
	return 2 * value;
}
