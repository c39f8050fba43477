/* Each case is traced as a region, and is widest far above level 65,535. Its comment has the width.
 */
#define LONG 300000

static volatile double input = 1.5;
static volatile double output;

static double
climb(double value, int levels)
{
	for (int i = 0; i < levels; i++)
		value = -value;
	return value;
}

/* A macro, so that each use is an expression of its own. */
#define SPREAD(value, count)                                                                       \
	for (int i = 0; i < (count); i++)                                                              \
	(output = (value) / input)

void
two_lines_on_a_level(void) /* 3000 exact */
{
	double top = climb(input, 100000);

	SPREAD(top, 1000);
	SPREAD(top, 2000);
}

/* The terms stay on one level with the first line, while their sum climbs away. */
void
terms_of_a_long_sum(void) /* 301000 exact */
{
	double top = climb(input, 100000);

	for (int round = 0; round < 20; round++)
	{
		double sum = 0;

		SPREAD(top, 1000);
		for (int i = 0; i < LONG; i++)
			sum += top * input;
		top = sum;
	}
}

void
chains_one_after_another(void) /* 1500 bounded */
{
	for (int chain = 0; chain < 3; chain++)
	{
		double top = climb(input, LONG);

		SPREAD(top, 500);
	}
}

int
main(void)
{
	two_lines_on_a_level();
	terms_of_a_long_sum();
	chains_one_after_another();
	return 0;
}
