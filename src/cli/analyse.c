/* qdet analyse: the measures of a program or a determinant, as text, JSON, a page or catalog rows.
 */
#include "cli/analysis/attempt.h"
#include "cli/analysis/page.h"
#include "cli/analysis/save.h"
#include "cli/analysis/text.h"
#include "cli/subcommand.h"
#include "cli/support/files.h"
#include "cli/support/messages.h"
#include "cli/support/wording.h"
#include "core/analysis/json.h"

/* A slip such as "--html main.c solver.c" must not cost the user a source file. */
static void
check_page_name(const QdCommandLine *command_line)
{
	const char *page = command_line->html;

	if (strcmp(page, QD_STANDARD_STREAM) == 0 && command_line->json)
		qd_reject_call("--json and \"--html -\" cannot both go to standard output");
	if (qd_has_c_suffix(page))
		qd_reject_call("--html takes the name of the page to write, and \"%s\" names C", page);
}

static void
run_analyse(const QdCommandLine *command_line)
{
	const char *page = command_line->html;

	if (page)
		check_page_name(command_line);
	if (command_line->conninfo && !command_line->save)
		qd_reject_call("-d names the database for --save NAME, which is not given");

	QdInput input = qd_read_input(command_line);

	if (page && qd_was_read(page))
		qd_reject_call("--html would overwrite \"%s\", which is an input", page);

	/* A server that cannot be reached shows before the build, which may be long. */
	PGconn *catalog = command_line->save ? qd_open_connection(command_line->conninfo) : NULL;
	QdAnalysis analysis = qd_analyse_or_exit(&input, command_line);

	if (command_line->json)
		qd_write_stdout(qd_analysis_as_json(&analysis, qd_reword));
	else if (!page || strcmp(page, QD_STANDARD_STREAM) != 0)
		qd_write_stdout(qd_analysis_as_text(&analysis));
	if (page)
		qd_write_file(page, qd_analysis_as_page(&analysis));
	if (catalog)
	{
		qd_save_analysis(catalog, command_line->save, &analysis);
		qd_close_connection(catalog);
	}
}

const QdSubcommand qd_analyse_subcommand = {
	.name = "analyse",
	.other_spelling = "analyze",
	.summary = "measure C, a flowchart or a determinant, and show its critical path",
	.operands = "FILE... [NAME=VALUE]... [OPTION]...",
	.description =
		"Measures a C function, a flowchart or a determinant, and shows the lines on its\n"
		"critical path. The file - is standard input. NAME=VALUE gives a parameter, as\n"
		"in n=64, A.n=3, start=0,2,3 or f=square. Sizes that are left out are chosen.\n",
	.options = QD_SOURCE_OPTIONS | QD_BUILD_OPTIONS | QD_ANALYSIS_OPTIONS | QD_RESULT_OPTIONS |
			   QD_SERVER_OPTIONS,
	.run = run_analyse,
};
