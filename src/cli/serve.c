/* qdet serve: the web client, which is the program in src/web. */
#include "cli/subcommand.h"
#include "cli/support/parts.h"

static const QdPart web = {.name = "web", .program = "qdet-serve", .needs = "libmicrohttpd-dev"};

static void
run_serve(char **words)
{
	qd_run_part(&web, words);
}

const QdSubcommand qd_serve_subcommand = {
	.name = "serve",
	.summary = "serve the workbench and the catalog to browsers",
	.operands = "[--port N] [--listen ADDRESS] [OPTION]...",
	.run_words = run_serve,
};
