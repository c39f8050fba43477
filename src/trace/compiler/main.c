/*
 * qdet-compile (cc | c++ | fc) ARGUMENTS, which is what "qdet cc" and the other two run.
 *
 * Each source goes through its front end to bitcode, through the instrumenter, and through clang's
 * back end to an ordinary object file. Linking adds the runtime.
 */
#include <stdlib.h>

#include "trace/compiler/sentinels.h"
#include "trace/compiler/tools.h"
#include "trace/instrument/instrument.h"
#include "trace/twin/twin.h"

/* From OpenMP 5 on, omp.h has directives of its own, which must not be ignored. */
#define C_OPENMP "-D_OPENMP=201511"
#define FORTRAN_OPENMP "-D_OPENMP=201107"

/* The compiler that the wrapper stands in for. */
static const char *driver;

static bool
drives_fortran(void)
{
	return strcmp(driver, QD_FLANG) == 0;
}

/* The start of a front end's command: the user's options, and ours. */
static QdCommandWords
front_end(const QdCompilerCommand *command, bool is_fortran)
{
	QdCommandWords words = {0};

	if (is_fortran)
	{
		QD_ADD_WORDS(&words, QD_FLANG);
		qd_add_words(&words, command->flang.items, command->flang.count);
	}
	else
	{
		/* The makefile was probably written for gcc, which allows these. */
		QD_ADD_WORDS(&words, drives_fortran() ? QD_CLANG : driver, "-Qunused-arguments",
					 "-Wno-unknown-warning-option", "-Wno-ignored-optimization-argument",
					 "-Wno-error=implicit-function-declaration", "-Wno-error=implicit-int",
					 "-Wno-error=int-conversion", "-Wno-error=incompatible-function-pointer-types");
		qd_add_words(&words, command->clang.items, command->clang.count);
		QD_ADD_WORDS(&words, "-U_FORTIFY_SOURCE", "-Wno-source-uses-openmp");
		if (!command->is_optimised)
			QD_ADD_WORDS(&words, "-U__OPTIMIZE__");
	}
	QD_ADD_WORDS(&words, "-O2", "-ffp-contract=off");
	if (command->wants_openmp)
		QD_ADD_WORDS(&words, is_fortran ? FORTRAN_OPENMP : C_OPENMP);
	return words;
}

static void
add_source(QdCommandWords *words, const QdCompilerInput *input, const char *path)
{
	if (input->language)
		QD_ADD_WORDS(words, "-x", input->language);
	QD_ADD_WORDS(words, path);
}

/* The path with another suffix. */
static const char *
with_suffix(const char *path, const char *suffix)
{
	const char *dot = strrchr(basename(path), '.');

	return qd_format("%.*s%s", (int) (dot ? (size_t) (dot - path) : strlen(path)), path, suffix);
}

/* Where a compiler would put what it makes of this source. */
static const char *
usual_output(const QdCompilerCommand *command, const QdCompilerInput *input)
{
	return command->output ? command->output
						   : with_suffix(basename(input->path),
										 command->goal == QD_GOAL_ASSEMBLY ? ".s" : ".o");
}

/* The front end would name its dependencies after the bitcode. */
static void
name_dependencies(QdCommandWords *words, const QdCompilerCommand *command,
				  const QdCompilerInput *input)
{
	if (command->writes_dependencies && !command->names_dependency_file)
		QD_ADD_WORDS(words, "-MF", with_suffix(usual_output(command, input), ".d"));
	if (command->writes_dependencies && !command->names_dependency_target)
		QD_ADD_WORDS(words, "-MQ", usual_output(command, input));
}

static bool
make_bitcode(const QdCompilerCommand *command, const QdCompilerInput *input, const char *bitcode)
{
	bool is_fortran = input->kind == QD_SOURCE_FORTRAN;
	QdCommandWords words = front_end(command, is_fortran);
	const char *path =
		is_fortran && command->wants_openmp ? qd_uncover_sentinels(input->path) : input->path;

	if (path != input->path)
		QD_ADD_WORDS(
			&words, qd_format("-I%.*s.", (int) (basename(input->path) - input->path), input->path));

	/* flang can skip its passes only by being told to bisect them, and then it lists them. */
	if (is_fortran)
		QD_ADD_WORDS(&words, "-mllvm", "-opt-bisect-limit=0", "-fno-version-loops-for-stride");
	else
	{
		/* The members of a class have names even if another file has its constructor. */
		QD_ADD_WORDS(&words, "-Xclang", "-disable-llvm-passes", "-fstandalone-debug");
		name_dependencies(&words, command, input);
	}
	QD_ADD_WORDS(&words, "-g", "-c", "-emit-llvm", "-o", bitcode);
	add_source(&words, input, path);
	return qd_run_tool(&words, is_fortran ? "BISECT: " : NULL);
}

static void
instrument(const void *request)
{
	qd_instrument(request);
}

/* Makes an object file or assembly of one source. */
static bool
compile(const QdCompilerCommand *command, const QdCompilerInput *input, const char *output)
{
	const char *goal = command->goal == QD_GOAL_ASSEMBLY ? "-S" : "-c";
	QdCommandWords words = {0};

	if (input->kind == QD_SOURCE_OTHER)
	{
		words = front_end(command, false);
		QD_ADD_WORDS(&words, goal);
		if (output)
			QD_ADD_WORDS(&words, "-o", output);
		add_source(&words, input, input->path);
		return qd_run_tool(&words, NULL);
	}

	QdInstrumentation request = {.input = qd_scratch_path("plain.bc"),
								 .output = qd_scratch_path("traced.bc"),
								 .steps = qd_installed_path("steps.bc"),
								 .hooks = qd_installed_path("hooks.txt"),
								 .add_twins = qd_add_twins,
								 .is_fortran = input->kind == QD_SOURCE_FORTRAN,
								 .keeps_debug_information = command->wants_debug_information};

	QD_ADD_WORDS(&words, QD_CLANG, "-w", "-Qunused-arguments", "-O2", "-ffp-contract=off",
				 "-Xclang", "-disable-llvm-passes", goal, "-o",
				 output ? output : usual_output(command, input), request.output);
	qd_add_words(&words, command->back_end.items, command->back_end.count);
	return make_bitcode(command, input, request.input) && qd_run_apart(instrument, &request) &&
		   qd_run_tool(&words, NULL);
}

static bool
link_program(const QdCompilerCommand *command)
{
	QdCommandWords words = {0};

	QD_ADD_WORDS(&words, driver);
	qd_add_words(&words, command->linker.items, command->linker.count);
	if (command->output)
		QD_ADD_WORDS(&words, "-o", command->output);
	if (command->is_partial_link)
		return qd_run_tool(&words, NULL);

	/* The runtime keeps pointers into a library until the program ends. */
	if (command->is_shared_library)
		QD_ADD_WORDS(&words, "-Wl,-z,nodelete");
	if (command->wants_openmp)
		QD_ADD_WORDS(&words, qd_installed_path("libqdet-openmp.a"));
	QD_ADD_WORDS(&words, "-Wl,--push-state,--as-needed", qd_installed_path("libqdet-trace.so"),
				 "-Wl,--pop-state", qd_format("-Wl,-rpath,%s", qd_installed_path("")));
	return qd_run_tool(&words, NULL);
}

/* For a command that makes no code. */
static bool
pass_through(const QdCompilerCommand *command)
{
	bool is_fortran = command->inputs.count > 0 && command->inputs.items[0].kind != QD_SOURCE_NONE
						  ? command->inputs.items[0].kind == QD_SOURCE_FORTRAN
						  : drives_fortran();
	QdCommandWords words = front_end(command, is_fortran);

	if (command->output)
		QD_ADD_WORDS(&words, "-o", command->output);
	for (size_t i = 0; i < command->inputs.count; i++)
		add_source(&words, &command->inputs.items[i], command->inputs.items[i].path);

	/* Build systems ask about the linker too, as with -Wl,--version. */
	if (command->inputs.count == 0)
		qd_add_words(&words, command->linker.items, command->linker.count);
	return qd_run_tool(&words, NULL);
}

/* Whether it only precompiles a header, which needs no -c. */
static bool
is_header(const QdCompilerInput *input)
{
	const char *suffix = strrchr(input->path, '.');

	return input->kind == QD_SOURCE_OTHER &&
		   (input->language ? strstr(input->language, "header") != NULL
							: strchr("hH", suffix[1]) != NULL);
}

static bool
run_command(QdCompilerCommand *command)
{
	bool has_succeeded = true;

	if (command->goal == QD_GOAL_NO_CODE || (command->inputs.count == 0 && !command->output))
		return pass_through(command);
	if (command->goal == QD_GOAL_PROGRAM && command->inputs.count == 1 &&
		is_header(command->inputs.items))
		command->goal = QD_GOAL_OBJECTS;

	bool links = command->goal == QD_GOAL_PROGRAM;
	size_t sources = 0;

	for (size_t i = 0; i < command->inputs.count; i++)
		sources += command->inputs.items[i].kind != QD_SOURCE_NONE;
	if (!links && sources == 0)
		qd_fail(QD_BAD_ARGUMENT, .message = "there is no source to compile",
				.hint = "For a file with an unusual name, give its language with -x.");
	if (!links && sources > 1 && command->output)
		qd_fail(QD_BAD_ARGUMENT, .message = "-o cannot name the outputs of several sources");
	for (size_t i = 0; i < command->inputs.count; i++)
	{
		const QdCompilerInput *input = &command->inputs.items[i];

		if (input->kind == QD_SOURCE_NONE)
			continue;

		const char *output =
			links ? qd_scratch_path(with_suffix(basename(input->path), ".o")) : command->output;

		command->linker.items[input->link_position] = output;
		has_succeeded &= compile(command, input, output);
	}
	return has_succeeded && (!links || link_program(command));
}

int
main(int argc, char **argv)
{
	static const char *const drivers[][2] = {
		{"cc", QD_CLANG}, {"c++", QD_CLANG_CXX}, {"fc", QD_FLANG}};

	for (size_t i = 0; i < QD_LENGTH(drivers) && argc > 1; i++)
		if (strcmp(argv[1], drivers[i][0]) == 0)
			driver = drivers[i][1];
	if (!driver)
		qd_fail(QD_BAD_ARGUMENT, .message = "run this as \"qdet cc\", \"qdet c++\" or \"qdet fc\"");

	QdCompilerCommand command = qd_read_compiler_command(argc - 2, argv + 2);

	return run_command(&command) ? EXIT_SUCCESS : EXIT_FAILURE;
}
