/* Runs each claim beside its serial function, and prints the names of those that differ. */
#define IS_HARNESS
#include "harness.h"

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define TRIALS 6
#define POISON 1000003
#define RARE 77

/* All that a nest can change. */
typedef struct State
{
	double a[LENGTH], b[LENGTH], c[LENGTH], m[LENGTH], out[9], printed;
} State;

static State *state;
static int trial;
static unsigned data_seed, order_seed, draws;

static int
below(unsigned *seed, int bound)
{
	*seed = *seed * 1103515245 + 12345;
	return (int) (*seed >> 16) % bound;
}

void
record(double value)
{
	state->printed = fmod(3 * state->printed + value + 1, 1000003);
}

int
draw(void)
{
	return below(&draws, 1000);
}

static double
get(const Variable *variable, int i)
{
	return variable->is_integer ? ((int *) variable->at)[i] : ((double *) variable->at)[i];
}

static void
set(const Variable *variable, int i, double value)
{
	if (variable->is_integer)
		((int *) variable->at)[i] = (int) value;
	else
		((double *) variable->at)[i] = value;
}

static bool
is(const char *a, const char *b)
{
	return strcmp(a, b) == 0;
}

static bool
lacks_step(const Variable *variable)
{
	return is(variable->role, "counter") && variable->step == 0;
}

static double
combine(const char *by, double a, double b)
{
	if (by[0] == 'm')
		return is(by, "min") ? fmin(a, b) : fmax(a, b);
	if (is(by, "+") || is(by, "*"))
		return is(by, "+") ? a + b : a * b;
	if (by[1])
		return is(by, "&&") ? a && b : a || b;
	return is(by, "&") ? (int) a & (int) b : is(by, "|") ? (int) a | (int) b : (int) a ^ (int) b;
}

static double
identity(const char *by)
{
	if (by[0] == 'm')
		return is(by, "min") ? 1e9 : -1e9;
	return is(by, "&") ? -1 : is(by, "*") || is(by, "&&");
}

/* What an element is at the start of an iteration. */
static double
start_of(const Variable *variable, int i, int ordinal)
{
	if (is(variable->role, "counter"))
		return variable->first[i] + ordinal * variable->step;
	if (is(variable->role, "reduced"))
		return identity(variable->by);
	return variable->starts_unset ? POISON : variable->first[i];
}

static void
end_iteration(Variable *variable, bool is_last)
{
	for (int i = 0; i < variable->count; i++)
		if (is(variable->role, "reduced"))
			variable->result[i] = combine(variable->by, variable->result[i], get(variable, i));
		else if (is(variable->role, "private"))
			variable->result[i] = start_of(variable, i, 0);
		else if (is_last)
			variable->result[i] = get(variable, i);
}

/* Backwards in every other trial, and at random in the rest. */
static void
begin(Shuffle *shuffle)
{
	for (int i = 0; i < shuffle->count; i++)
	{
		int other = trial % 2 ? below(&order_seed, i + 1) : i;

		shuffle->order[i] = shuffle->order[other];
		shuffle->order[other] = shuffle->count - 1 - i;
	}
	for (Variable *variable = shuffle->variables; variable->at; variable++)
	{
		for (int i = 1; i < shuffle->count && lacks_step(variable); i++)
			if (shuffle->order[i] == 0)
			{
				shuffle->order[i] = shuffle->order[0];
				shuffle->order[0] = 0;
			}
		variable->first = calloc(2 * (size_t) variable->count, sizeof(double));
		variable->result = variable->first + variable->count;
		for (int i = 0; i < variable->count; i++)
			variable->first[i] = variable->result[i] = get(variable, i);
	}
}

bool
next_iteration(Shuffle *shuffle, int *counter)
{
	bool goes_on = shuffle->done < shuffle->count;

	if (shuffle->done == 0)
		begin(shuffle);
	for (Variable *variable = shuffle->variables; variable->at; variable++)
	{
		if (shuffle->done == 1 && lacks_step(variable))
			variable->step = (int) (get(variable, 0) - variable->first[0]);
		if (shuffle->done > 0)
			end_iteration(variable, shuffle->order[shuffle->done - 1] == shuffle->count - 1);
		for (int i = 0; i < variable->count; i++)
			set(variable, i,
				goes_on ? start_of(variable, i, shuffle->order[shuffle->done])
						: variable->result[i]);
		if (!goes_on)
			free(variable->first);
	}
	if (goes_on)
		*counter = shuffle->values[shuffle->order[shuffle->done++]];
	return goes_on;
}

/* Whole numbers, whose sums are exact in any order. Two trials in three have the rare value. */
static void
fill(double *array, int count)
{
	for (int i = 0; i < count; i++)
		array[i] = below(&data_seed, 6) < trial % 3 * 2 ? RARE : below(&data_seed, 7) - 3;
}

/* Twice, for the sake of its static variables. */
static void
call(Nest *nest, const Claim *claim, int n, State *into)
{
	static double x[3 * MAX_SIZE];
	static int d[MAX_SIZE], p[MAX_SIZE];
	double *arrays[] = {into->a, into->b, into->c, into->m};

	state = into;
	data_seed = order_seed = (unsigned) (trial + 100 * n);
	for (int i = 0; i < 4; i++)
		fill(arrays[i], n * n + 3 * n + 32);
	for (int round = 0; round < 2; round++)
	{
		fill(x, 3 * MAX_SIZE);
		for (int i = 0; i < n; i++)
		{
			d[i] = below(&data_seed, 8);
			p[i] = claim->size ? claim->indices[i] : below(&data_seed, n);
		}
		nest(n, into->a, into->b, into->c, into->m, x, d, p, into->out);
	}
}

/* In a process of its own, so that static variables start afresh and a crash is an answer. */
static bool
run(Nest *nest, const Claim *claim, int n, State *into)
{
	int status;

	if (fork() == 0)
	{
		alarm(20);
		call(nest, claim, n, into);
		_exit(0);
	}
	return wait(&status) > 0 && status == 0;
}

static bool
agree(const double *a, const double *b, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (a[i] != b[i] && !(isnan(a[i]) && isnan(b[i])) &&
			!(fabs(a[i] - b[i]) <= 1e-11 * fabs(a[i])))
			return false;
	return true;
}

static bool
holds(const Claim *claim, int n)
{
	State *s =
		mmap(NULL, 2 * sizeof(State), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	size_t used = (size_t) n * (n + 3) + 32;
	bool is_same = run(claim->serial, claim, n, &s[0]) && run(claim->other, claim, n, &s[1]) &&
				   agree(s[0].a, s[1].a, used) && agree(s[0].b, s[1].b, used) &&
				   agree(s[0].c, s[1].c, used) && agree(s[0].m, s[1].m, used) &&
				   agree(s[0].out, s[1].out, 9) && s[0].printed == s[1].printed;

	munmap(s, 2 * sizeof(State));
	return is_same;
}

int
main(void)
{
	static const int sizes[] = {MAX_SIZE, 47, 34, 33, 12, 7, 4, 3, 2, 1, 0};

	for (const Claim *claim = claims; claim->name; claim++)
		for (trial = 0; trial < (claim->size ? TRIALS : (int) (sizeof(sizes) / sizeof(*sizes)));
			 trial++)
		{
			int n = claim->size ? claim->size : sizes[trial];

			if (!holds(claim, n))
			{
				printf("%s\t%d\n", claim->name, n);
				break;
			}
		}
	return 0;
}
