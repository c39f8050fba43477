/*
 * Each version is compiled from its bundle into a library, and driver/driver.c runs the two. Sizes
 * double until a run is long enough to time, and the versions are compared at every one.
 */
#include "cli/parallel/verify.h"

#include "cli/analysis/phrases.h"
#include "cli/parallel/adapter.h"
#include "cli/parallel/driver/protocol.h"
#include "cli/parallel/growth.h"
#include "cli/support/workshop.h"
#include "cli/support/files.h"
#include "cli/support/progress.h"
#include "cli/support/terminal.h"
#include "core/report/page.h"

#define UNIT_MARK "\n#pragma qdet unit\n"
#define MAX_DOUBLINGS 24
#define ENOUGH_SECONDS 0.05
#define ENOUGH_BYTES (48 << 20)
#define TOO_SHORT_SECONDS 0.001
#define MOST_SECONDS "120"
#define MAX_PRINTED ((size_t) 1 << 30)
#define MAX_LOG_LINES 12

QD_EMBED(qd_driver_source, "cli/parallel/driver/driver.c");
QD_EMBED(qd_driver_protocol, "cli/parallel/driver/protocol.h");

/* One run of the driver. */
typedef struct Trial
{
	QdParam params;
	QdDriverReport comparison;
	const char *failure; /* how the driver ended, or NULL */
	bool prints;
	bool prints_alike;
} Trial;

typedef struct Verifier
{
	const QdInput *input;
	const QdCommandLine *command_line;
	const QdParallelProgram *result;
	const char *folder;
	QdAdapter adapter;
	QdVerification verification;
} Verifier;

#define say(verifier, ...) qd_push(&(verifier)->verification.lines, qd_format(__VA_ARGS__))

static void
add_arguments(QdCStrings *arguments, const char *const *more)
{
	for (; *more; more++)
		qd_push(arguments, *more);
}

/* Fused multiply-adds would depend on how each version's loops are vectorized. */
static QdCStrings
compiler_call(const char *output)
{
	QdCStrings arguments = {0};

	qd_add_words_of(&arguments, "CC", "cc");
	qd_add_words_of(&arguments, "CFLAGS", "-O3");
	add_arguments(&arguments, (const char *[]){"-w", "-ffp-contract=off", "-fopenmp", "-o",
											   qd_workshop_file(output), NULL});
	return arguments;
}

static const char *
start_of_log(void)
{
	const char *path = qd_workshop_file("log");
	QdBuffer log = qd_file_exists(path) ? qd_read_file(path, MAX_PRINTED) : (QdBuffer){0};
	const char *at = qd_string(&log);
	QdBuffer lines = {0};

	for (int i = 0; *at && i < MAX_LOG_LINES; i++)
	{
		size_t length = strcspn(at, "\n");

		qd_append_format(&lines, "    %s\n", qd_printable(qd_copy_string(at, length)));
		at += length + (at[length] == '\n');
	}
	return qd_string(&lines);
}

static void
compile(Verifier *verifier, QdCStrings arguments, const char *what)
{
	qd_set_activity("compiling %s", what);

	const char *failure = qd_run_program(arguments, qd_workshop_file("log"));

	if (!failure)
		return;
	verifier->verification.compiler_output = start_of_log();
	qd_fail(QD_UNSUPPORTED, .message = qd_format("%s could not compile %s (%s)", arguments.items[0],
												 what, failure));
}

/* Only the adapter is exported, so what the entry does not need may call functions that are absent.
 */
static void
compile_version(Verifier *verifier, const char *name, const char *bundle)
{
	const QdCommandLine *command_line = verifier->command_line;
	QdCStrings arguments = compiler_call(qd_format("%s.so", name));

	add_arguments(&arguments, (const char *[]){"-shared", "-fPIC", "-fno-semantic-interposition",
											   "-ffunction-sections", "-fdata-sections",
											   "-Wl,--gc-sections", "-Xlinker", "--version-script",
											   "-Xlinker", qd_workshop_file("exports"),
											   "-Dmain=qdet_main", "-Dexit=qdet_exit", NULL});
	for (size_t i = 0; i < command_line->include_folders.count; i++)
		add_arguments(&arguments,
					  (const char *[]){"-I", command_line->include_folders.items[i], NULL});
	for (uint32_t unit = 0; bundle; unit++)
	{
		const char *end = strstr(bundle, UNIT_MARK);
		const char *path = qd_workshop_file(qd_format("%s%u.c", name, unit));
		const char *own =
			verifier->input->files.items[QD_MIN(unit, verifier->input->files.count - 1)];
		const char *slash = strrchr(own, '/');

		qd_write_file(
			path, qd_format("%.*s\n%s", (int) (end ? (size_t) (end - bundle) : strlen(bundle)),
							bundle, unit == verifier->adapter.unit ? verifier->adapter.code : ""));
		add_arguments(&arguments,
					  (const char *[]){
						  "-iquote", slash ? qd_copy_string(own, (size_t) (slash + 1 - own)) : ".",
						  path, NULL});
		bundle = end ? end + strlen(UNIT_MARK) : NULL;
	}
	qd_add_words_of(&arguments, "LDLIBS", "");
	qd_push(&arguments, "-lm");
	compile(verifier, arguments, qd_format("the %s version", name));
}

/* The driver as one file, with its header in the place of the #include. */
static const char *
driver_text(void)
{
	const char *include = strstr(qd_driver_source, "#include \"");

	return qd_format("%.*s%s%s", (int) (include - qd_driver_source), qd_driver_source,
					 qd_driver_protocol, strchr(include, '\n'));
}

static void
compile_all(Verifier *verifier)
{
	QdCStrings arguments = compiler_call("driver");

	qd_write_file(qd_workshop_file("exports"), "{ global: qdet_call; qdet_locate; local: *; };\n");
	qd_write_file(qd_workshop_file("driver.c"), driver_text());
	compile_version(verifier, "serial", verifier->input->text);
	compile_version(verifier, "parallel", verifier->result->text);
	add_arguments(&arguments,
				  (const char *[]){"-std=gnu11", "-O1", "-fno-strict-aliasing", "-rdynamic",
								   qd_workshop_file("driver.c"), "-ldl", "-lm", NULL});
	compile(verifier, arguments, "the driver");
}

static Trial
run_trial(const Verifier *verifier, QdGrownParams grown)
{
	const char *report = qd_workshop_file("comparison");
	Trial trial = {.params = grown.params};
	QdCStrings arguments = {0};

	/* The driver keeps three copies of the data. */
	add_arguments(&arguments,
				  (const char *[]){qd_workshop_file("driver"), verifier->folder,
								   qd_format("%zu", verifier->command_line->max_memory / 3 >> 20),
								   MOST_SECONDS, NULL});
	qd_set_activity("running both versions %s", qd_format_assignments(&grown.params));
	qd_write_bytes(qd_workshop_file("shapes"),
				   qd_write_shapes(&verifier->adapter, &grown.params, grown.row_length));
	qd_write_file(report, "");
	trial.failure = qd_run_program(arguments, qd_workshop_file("log"));

	QdBuffer bytes = qd_read_file(report, sizeof(QdDriverReport));

	memcpy(&trial.comparison, bytes.items, bytes.count);
	if (trial.comparison.stage != QD_COMPARED)
		return trial;

	QdBuffer serial = qd_read_file(qd_workshop_file("serial.txt"), MAX_PRINTED);
	QdBuffer parallel = qd_read_file(qd_workshop_file("parallel.txt"), MAX_PRINTED);

	trial.prints = serial.count > 0;
	trial.prints_alike =
		serial.count == parallel.count && memcmp(serial.items, parallel.items, serial.count) == 0;
	qd_free(serial.items);
	qd_free(parallel.items);
	return trial;
}

static bool
agrees(const Verifier *verifier, const Trial *trial)
{
	const QdDriverReport *comparison = &trial->comparison;

	return comparison->stage == QD_COMPARED && trial->prints_alike &&
		   (verifier->result->regroups ? comparison->beyond_rounding : comparison->different) == 0;
}

static bool
are_equal_params(const QdParam *a, const QdParam *b)
{
	QdBuffer json[2] = {0};

	qd_append_param_json(&json[0], a);
	qd_append_param_json(&json[1], b);
	return strcmp(qd_string(&json[0]), qd_string(&json[1])) == 0;
}

static const char *
sizes_of(const Trial *trial)
{
	return trial->params.count > 0 ? qd_format_assignments(&trial->params) : "its own sizes";
}

/* The trial that says most: the first at which the versions differ, or else the largest. */
static Trial
run_trials(Verifier *verifier)
{
	Trial last = {0};

	for (int doublings = 0; doublings <= MAX_DOUBLINGS; doublings++)
	{
		QdGrownParams grown = qd_grow_params(verifier->adapter.program, &verifier->result->params,
											 &verifier->command_line->params, doublings);

		if (doublings > 0 && are_equal_params(&grown.params, &last.params))
			break;

		Trial trial = run_trial(verifier, grown);

		if (doublings > 0 && trial.comparison.stage < QD_IN_PARALLEL)
			break;
		last = trial;
		if (!agrees(verifier, &trial) || trial.comparison.seconds[0] >= ENOUGH_SECONDS ||
			trial.comparison.bytes >= ENOUGH_BYTES)
			break;
	}
	return last;
}

static QdVerifyFinding
tell_of_failure(Verifier *verifier, const Trial *trial)
{
	const char *how = trial->failure ? trial->failure : "it ended the process";

	switch (trial->comparison.stage)
	{
		case QD_IN_PARALLEL:
			say(verifier, "At %s only the parallel version fails: %s.", sizes_of(trial), how);
			return QD_VERSIONS_DIFFER;
		case QD_IN_SERIAL:
			say(verifier, "Not run: at %s the serial version itself fails on random data: %s.",
				sizes_of(trial), how);
			break;
		case QD_OUT_OF_ROOM:
			say(verifier,
				"Not run: at %s the data needs more memory than there is, or than "
				"--max-memory allows.",
				sizes_of(trial));
			break;
		default:
			say(verifier, "Not run: the driver did not start (%s).", how);
			verifier->verification.compiler_output = start_of_log();
	}
	return QD_VERSIONS_UNTRIED;
}

static QdVerifyFinding
tell_of_results(Verifier *verifier, const Trial *trial)
{
	const QdDriverReport *comparison = &trial->comparison;
	bool regroups = verifier->result->regroups;

	if (comparison->different > 0 && (!regroups || comparison->beyond_rounding > 0))
	{
		say(verifier, "At %s, %lld numbers differ, by up to %.2g of their size in %s.",
			sizes_of(trial), (long long) comparison->different, comparison->greatest_error,
			verifier->adapter.variables.items[comparison->variable].name);
		if (regroups)
			say(verifier,
				"Regrouped reductions may be the cause; with --exact nothing may differ.");
		return regroups ? QD_VERSIONS_UNTRIED : QD_VERSIONS_DIFFER;
	}
	if (!trial->prints_alike)
	{
		say(verifier,
			"At %s the versions print different text, which may be a time or the last "
			"digits of a sum. No other result differs.",
			sizes_of(trial));
		return QD_VERSIONS_UNTRIED;
	}
	if (comparison->written == comparison->not_finite && !trial->prints)
	{
		say(verifier, "At %s no finite result could be seen, so nothing was compared.",
			sizes_of(trial));
		return QD_VERSIONS_UNTRIED;
	}
	say(verifier, "At %s the results are equal %s.", sizes_of(trial),
		comparison->different == 0
			? "bit for bit"
			: qd_format("but for rounding, to %.1g of their size", comparison->greatest_error));
	if (comparison->not_finite > 0)
		say(verifier, "%lld of %lld results are not finite on random data.",
			(long long) comparison->not_finite, (long long) comparison->written);
	return QD_VERSIONS_AGREE;
}

static void
tell_of_times(Verifier *verifier, const QdDriverReport *comparison)
{
	const double *seconds = comparison->seconds;

	if (seconds[0] < TOO_SHORT_SECONDS)
		say(verifier, "That is too short to time, and may be too small for threads to start.");
	else
		say(verifier, "Serial %.3g s, parallel %.3g s on %d thread%s: %.2f times as fast.",
			seconds[0], seconds[1], comparison->threads, comparison->threads == 1 ? "" : "s",
			seconds[0] / seconds[1]);
	if (seconds[0] >= TOO_SHORT_SECONDS && seconds[1] > seconds[0])
		say(verifier, "Unless other programs were using the processors, keep the serial version.");
}

/* The part that runs inside a try: an error there is something that could not be driven. */
static void
run_verifier(void *context)
{
	Verifier *verifier = context;
	const QdParallelProgram *result = verifier->result;
	const QdCStrings *hidden = &verifier->adapter.hidden;

	verifier->adapter = qd_make_adapter(
		qd_compile(qd_source_of_input(verifier->input), result->entry, &result->params),
		result->entry, &result->params);
	verifier->folder = qd_open_workshop();
	compile_all(verifier);

	Trial trial = run_trials(verifier);

	if (trial.comparison.stage != QD_COMPARED)
	{
		verifier->verification.finding = tell_of_failure(verifier, &trial);
		return;
	}
	verifier->verification.finding = tell_of_results(verifier, &trial);
	if (trial.comparison.unfollowed > 0)
		say(verifier, "Memory that the function allocates and hands back is not compared.");
	if (hidden->count > 0)
		say(verifier, "Neither filled nor compared, as the entry's file cannot name them: %s.",
			qd_phrase_list(hidden, hidden->count));
	tell_of_times(verifier, &trial.comparison);
}

QdVerification
qd_verify(const QdInput *input, const QdCommandLine *command_line, const QdParallelProgram *result)
{
	Verifier verifier = {.input = input,
						 .command_line = command_line,
						 .result = result,
						 .verification.finding = QD_VERSIONS_UNTRIED};
	QdTryResult outcome = qd_try(run_verifier, &verifier);

	if (outcome.failed)
		say(&verifier, "Not run: %s.", outcome.error.message);
	return verifier.verification;
}
