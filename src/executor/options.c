#include "executor/options.h"

#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "executor/runtime/movers.h"

#define MAX_THREADS 4096

static const char usage[] =
	"qdet-executor runs the jobs that are queued in a database with the qdet extension.\n"
	"\n"
	"Usage:\n"
	"  [mpirun -np N --bind-to none] qdet-executor [OPTION]...\n"
	"\n"
	"Options:\n"
	"  -d, --dbname=CONNINFO  a database name, connection string or URI\n"
	"  -t, --threads=N        the most threads on each rank (default: its share of the cores)\n"
	"  -m, --memory=SIZE      the most memory for a job on each rank, as in 512MB or 8GB\n"
	"                         (default: its share of what is free)\n"
	"  -k, --keep=SIZE        how much of that may hold recent matrices and schedules between\n"
	"                         jobs, or 0 (default: a quarter)\n"
	"  -c, --connections=N    the connections over which each rank moves large matrices, or 0\n"
	"                         (default: one for each thread, up to 4)\n"
	"  -l, --lease=SECONDS    how long a silent executor keeps its job (default: 30)\n"
	"  -1, --once             exit when the queue is empty\n"
	"  -q, --quiet            log only warnings and errors\n"
	"  -V, --version          show the version, then exit\n"
	"  -h, --help             show this help, then exit\n"
	"\n"
	"PGHOST, PGDATABASE, PGUSER and libpq's other variables are honoured. The role needs\n"
	"qdet.grant_executor(). SIGTERM or SIGINT hands the running job back to the queue.\n";

static const struct option long_options[] = {
	{"dbname", required_argument, NULL, 'd'},
	{"threads", required_argument, NULL, 't'},
	{"memory", required_argument, NULL, 'm'},
	{"keep", required_argument, NULL, 'k'},
	{"connections", required_argument, NULL, 'c'},
	{"lease", required_argument, NULL, 'l'},
	{"once", no_argument, NULL, '1'},
	{"quiet", no_argument, NULL, 'q'},
	{"version", no_argument, NULL, 'V'},
	{"help", no_argument, NULL, 'h'},
	{0},
};

/* Exits after a mistake on the command line. */
static _Noreturn void
exit_with_advice(void)
{
	fputs("Try \"qdet-executor --help\" for more information.\n", stderr);
	exit(QD_EXIT_USAGE);
}

/* Refuses the value of the option that getopt has just read. */
static _Noreturn void
reject(const char *option, const char *wanted)
{
	qd_log("%s takes %s, not \"%s\"", option, wanted, optarg);
	exit_with_advice();
}

/* The value of an option that counts. */
static int
read_count(const char *option, int least, int most)
{
	char *end;
	long count = strtol(optarg, &end, 10);
	char wanted[64];

	snprintf(wanted, sizeof(wanted), "a whole number from %d to %d", least, most);
	if (end == optarg || *end != '\0' || count < least || count > most)
		reject(option, wanted);
	return (int) count;
}

/* The value of --lease, in seconds. */
static double
read_lease(void)
{
	char *end;
	double seconds = strtod(optarg, &end);

	if ((*end != '\0' && strcmp(end, "s") != 0) || !(seconds >= 0.1 && seconds <= 86400))
		reject("--lease", "a number of seconds from 0.1 to 86400");
	return seconds;
}

/* The value of a size option, in bytes. The units are powers of 1024, as in PostgreSQL. */
static size_t
read_size(const char *option)
{
	static const char *const units[][2] = {{"kB", "k"}, {"MB", "M"}, {"GB", "G"}, {"TB", "T"}};
	char *unit;
	double number = strtod(optarg, &unit);

	unit += strspn(unit, " ");
	for (size_t i = 0; i < QD_LENGTH(units); i++)
	{
		double bytes = ldexp(number, 10 * ((int) i + 1));

		if ((strcasecmp(unit, units[i][0]) == 0 || strcasecmp(unit, units[i][1]) == 0) &&
			bytes >= 0x1p20 && bytes <= 0x1p60)
			return (size_t) bytes;
	}
	reject(option, "a size of at least 1MB with its unit, as in 512MB or 8GB");
}

QdExecutorOptions
qd_read_executor_options(int argc, char **argv)
{
	QdExecutorOptions options = {.keep = SIZE_MAX, .connections = -1, .lease_seconds = 30};
	int letter;

	while ((letter = getopt_long(argc, argv, "d:t:m:k:c:l:1qVh", long_options, NULL)) != -1)
	{
		switch (letter)
		{
			case 'd':
				options.conninfo = optarg;
				break;
			case 't':
				options.threads = read_count("--threads", 1, MAX_THREADS);
				break;
			case 'm':
				options.memory = read_size("--memory");
				break;
			case 'k':
				options.keep = strcmp(optarg, "0") == 0 ? 0 : read_size("--keep");
				break;
			case 'c':
				options.connections = read_count("--connections", 0, QD_MAX_MOVERS);
				break;
			case 'l':
				options.lease_seconds = read_lease();
				break;
			case '1':
				options.once = true;
				break;
			case 'q':
				options.quiet = true;
				break;
			case 'V':
				puts("qdet-executor " QD_VERSION);
				exit(EXIT_SUCCESS);
			case 'h':
				fputs(usage, stdout);
				exit(EXIT_SUCCESS);
			default:
				exit_with_advice();
		}
	}
	if (optind < argc)
	{
		qd_log("unexpected argument \"%s\"; name the database with -d", argv[optind]);
		exit_with_advice();
	}
	return options;
}
