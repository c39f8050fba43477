#include "web/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/buffer.h"
#include "web/origins.h"

#define EXIT_WRONG_CALL 2

static const char help[] =
	"Usage: qdet serve [OPTION]...\n"
	"\n"
	"Serves the workbench and the catalog to browsers. Visitors act as the database\n"
	"role that it is started with, which must not be able to write the catalog.\n"
	"\n"
	"Options:\n"
	"  -d, --dbname CONNINFO   a database name, connection string or URI (default: by\n"
	"                          PGHOST and libpq's other variables)\n"
	"  --port N                the port, or 0 for any that is free (default: 8080)\n"
	"  --listen ADDRESS        the address to listen on (default: 127.0.0.1)\n"
	"  --origin URL            another address by which browsers reach it, as in\n"
	"                          https://qdet.example.edu; may be repeated\n"
	"  --connections N         the most requests in the database at once (default: 20)\n"
	"  --time-limit SECONDS    the most time for a request there (default: 20)\n"
	"  --memory-limit MB       the most memory for a call there (default: 256)\n"
	"  -V, --version           show the version, then exit\n"
	"  -h, --help              show this help, then exit\n";

static const struct option long_options[] = {
	{.name = "dbname", .has_arg = required_argument, .val = 'd'},
	{.name = "port", .has_arg = required_argument, .val = 'p'},
	{.name = "listen", .has_arg = required_argument, .val = 'l'},
	{.name = "origin", .has_arg = required_argument, .val = 'o'},
	{.name = "connections", .has_arg = required_argument, .val = 'c'},
	{.name = "time-limit", .has_arg = required_argument, .val = 't'},
	{.name = "memory-limit", .has_arg = required_argument, .val = 'm'},
	{.name = "version", .val = 'V'},
	{.name = "help", .val = 'h'},
	{0},
};

static _Noreturn void
reject(const char *complaint)
{
	fprintf(stderr, "qdet: %s\nTry \"qdet serve --help\" for more information.\n", complaint);
	exit(EXIT_WRONG_CALL);
}

/* The value of the option that getopt has just read. */
static int
read_number(const char *option, int least, int most)
{
	char *end;
	long number = strtol(optarg, &end, 10);

	if (end == optarg || *end || number < least || number > most)
		reject(qd_format("%s takes a whole number from %d to %d, not \"%s\"", option, least, most,
						 optarg));
	return (int) number;
}

static const char *
read_origin(void)
{
	const char *origin = qd_canonical_origin(optarg);

	if (!origin)
		reject(qd_format("--origin takes an address with no path, as in https://qdet.example.edu, "
						 "not \"%s\"",
						 optarg));
	return origin;
}

QdServeOptions
qd_read_serve_options(int count, char **arguments)
{
	QdServeOptions options = {.address = "127.0.0.1",
							  .port = 8080,
							  .connections = 20,
							  .time_limit = 20,
							  .memory_limit = 256};

	for (int letter; (letter = getopt_long(count, arguments, ":d:hV", long_options, NULL)) != -1;)
		switch (letter)
		{
			case 'd':
				options.conninfo = optarg;
				break;
			case 'p':
				options.port = read_number("--port", 0, UINT16_MAX);
				break;
			case 'l':
				options.address = optarg;
				break;
			case 'o':
				qd_push(&options.origins, read_origin());
				break;
			case 'c':
				options.connections = read_number("--connections", 1, 400);
				break;
			case 't':
				options.time_limit = read_number("--time-limit", 1, 3600);
				break;
			case 'm':
				options.memory_limit = read_number("--memory-limit", 1, 1 << 20);
				break;
			case 'V':
			case 'h':
				fputs(letter == 'h' ? help : "qdet " QD_VERSION "\n", stdout);
				exit(EXIT_SUCCESS);
			case ':':
				reject(qd_format("%s must be followed by a value", arguments[optind - 1]));
			default:
				reject(optopt ? qd_format("unknown option \"-%c\"", optopt)
							  : qd_format("unknown option \"%s\"", arguments[optind - 1]));
		}
	if (optind < count)
		reject(qd_format("\"%s\" is no option; name a database with -d", arguments[optind]));
	return options;
}
