/*
 * Usage: sum N [ENDING]. Adds up N squares, which from zero is a height of N + 1 and work of 2N,
 * and then ends as it is told. Rank r of MPI takes r squares more.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* From a library that is built without the wrapper, if that is linked. */
double outside(double x) __attribute__((weak));

static double
sum_squares(int n)
{
	double sum = 0;

	for (int i = 0; i < n; i++)
		sum += (double) i * i; /* </code><img src=x> */
	return sum;
}

static void
end_by(const char *ending, double sum)
{
	if (strcmp(ending, "copy") == 0)
		for (int byte; (byte = getchar()) != EOF;)
			fputc(byte, stderr);
	if (strcmp(ending, "outside") == 0)
		outside(sum);
	if (strncmp(ending, "exit", strlen("exit")) == 0)
		exit(ending[strlen("exit")] - '0');
	if (strcmp(ending, "crash") == 0)
		abort();
	if (strcmp(ending, "wait") == 0)
		sleep(60);
}

double never_called(double x);

double
never_called(double x)
{
	return x * x;
}

int
main(int count, char **words)
{
	const char *rank = getenv("OMPI_COMM_WORLD_RANK");
	const char *ending = count > 2 ? words[2] : "";
	double sum =
		sum_squares((int) (strtol(words[1], NULL, 10) + strtol(rank ? rank : "0", NULL, 10)));

	printf("%g\n", sum);
	fflush(stdout);
	end_by(ending, sum);
	return strcmp(ending, "fail") == 0 ? 7 : 0;
}
