#include "trace/compiler/command.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdio.h>

#define MAX_RESPONSE_DEPTH 16

/* Each list has patterns as the shell's, with a space after each. */

static const char takes_value[] =
	"-o -x -I -L -l -D -U -J -B -T -u -z -e -MF -MT -MQ -MJ -include -include-pch -imacros "
	"-isystem "
	"-iquote -idirafter -iprefix -iwithprefix* -isysroot --sysroot -target -Xclang -Xflang "
	"-Xlinker "
	"-Xassembler -Xpreprocessor -mllvm -mmlir -module-dir -fintrinsic-modules-path --param -rpath ";

static const char makes_no_code[] =
	"-E -M -MM -fsyntax-only -### --version --help -help -dump* -print-* --print-* ";

/* The instrumenter optimises in its own way, and keeps arithmetic as it is written. */
static const char overruled[] =
	"-flto* -fno-lto -f*fat-lto-objects -fuse-linker-plugin -fwhole-program* -ffast-math "
	"-f*unsafe-math-optimizations -f*associative-math -f*reciprocal-math -f*finite-math-only "
	"-fapprox-func -fno-signed-zeros -ffp-contract=* -ffp-model=* -frounding-math -ftrapping-math "
	"-ffp-exception-behavior=* -fveclib=* -fsanitize* -fno-sanitize* -fprofile-* --coverage "
	"-ftest-coverage -pg -static -static-pie -save-temps* -fopenmp-* -fno-openmp* -fopenacc "
	"-f*-prefix-map=* -fdebug-compilation-dir* ";

/* gcc's and gfortran's, which change nothing that a correct program computes. */
static const char tuning[] =
	"--param* -f*tree-* -f*ipa-* -f*graphite* -f*loop-* -f*unroll-*loops -f*peel-loops -fopt-info* "
	"-f*vect-cost-model* -f*prefetch-loop-arrays -f*gcse* -f*sched* -f*split-loops -f*split-paths "
	"-f*unswitch-loops -f*predictive-commoning -f*expensive-optimizations -f*ivopts -f*web "
	"-f*tracer "
	"-f*rename-registers -f*inline-limit* -f*inline-small-functions -f*var-tracking* "
	"-fmax-errors=* "
	"-f*cx-fortran-rules -f*protect-parens -f*signaling-nans -f*float-store -fconserve-stack "
	"-f*aggressive-loop-optimizations -f*lifetime-dse* -fanalyzer -fconcepts* -fcoroutines "
	"-fdiagnostics-urls* -f*strength-reduce -fmodulo-sched* -fira-* -mveclibabi=* -malign-data=* "
	"-mavx256-split-* -maccumulate-outgoing-args -mfpmath=* -pipe ";

/* gfortran's own, of the same kind. */
static const char fortran_tuning[] =
	"-ffree-line-length-* -fallow-argument-mismatch -fallow-invalid-boz -f*backtrace -fcheck=* "
	"-f*bounds-check -f*range-check -ffpe-* -frecursive -fmax-stack-var-size=* -fcray-pointer "
	"-f*frontend-* -fexternal-blas -f*realloc-lhs -fdollar-ok -f*second-underscore "
	"-static-libgfortran "
	"-fall-intrinsics -fno-f2c -frecord-marker=4 -fmax-identifier-length=* "
	"-fmax-array-constructor=* "
	"-static-libquadmath -std=legacy -std=f[29]* -std=gnu -finit-real=*nan ";

static const char openmp[] = "-fopenmp -fopenmp=* -qopenmp -lgomp -lomp -liomp5 ";
static const char openmp_libraries[] = "*/libgomp.so* */libgomp.a */libomp.so* */libiomp5.so ";

static const char for_linker[] =
	"-l* -L* -Wl,* -Xlinker -shared -rdynamic -pie -no-pie -r -s -T* -u -z -e -rpath -nostdlib "
	"-nostartfiles -nodefaultlibs -static-lib* -shared-lib* -fuse-ld=* --ld-path=* -rtlib=* ";
static const char also_for_linker[] =
	"-pthread -v -B* --sysroot* -stdlib=* -target --target=* --gcc-* -m32 -m64 ";
static const char for_back_end[] =
	"-f*[pP][iI][cCeE] -f*function-sections -f*data-sections -f*-plt -mcmodel=* -Wa,* -Xassembler "
	"-masm=* -emit-llvm -fverbose-asm ";

/* flang refuses most of what clang ignores. */
static const char not_for_flang[] =
	"-W* -m* -M* -Xclang -f*strict-* -f*omit-frame-pointer -f*inline* -f*stack-protector* -f*-plt "
	"-f*-sections -f*math-errno -f*trapping-math -f*fast-math -fdiagnostics-* -f*exceptions "
	"-fvisibility* -f*common -fwrapv -f*stack-clash-protection -fcf-protection* -falign-* "
	"-f*unwind-tables -f*vectorize -isystem* -std=c* -std=gnu?* -pedantic-errors -emit-llvm ";
static const char still_for_flang[] = "-march=* -mtune=* -mllvm -mmlir -module-dir* -Werror ";

static const char c_files[] = "*.c *.i *.cc *.cp *.cpp *.cxx *.c++ *.C *.CC *.CPP *.CXX *.ii ";
static const char fortran_files[] =
	"*.[fF] *.for *.FOR *.ftn *.fpp *.FPP *.[fF]77 *.[fF]9[05] *.[fF]0[38] *.[fF]18 ";
static const char other_files[] = "*.[sS] *.sx *.[hH] *.hh *.hpp *.hxx *.ll *.bc ";

static bool
matches(const char *patterns, const char *word)
{
	char pattern[64];

	for (int length; sscanf(patterns, "%63s%n", pattern, &length) == 1; patterns += length)
		if (fnmatch(pattern, word, 0) == 0)
			return true;
	return false;
}

/* The next word of a response file, with gcc's quotes and backslashes; NULL at its end. */
static const char *
read_word(FILE *file)
{
	QdBuffer word = {0};
	int quote = 0;
	int next;

	while (isspace(next = getc(file)))
		;
	if (next == EOF)
		return NULL;
	for (; next != EOF && (quote || !isspace(next)); next = getc(file))
	{
		if (next == quote || (!quote && (next == '"' || next == '\'')))
			quote = quote ? 0 : next;
		else if (next != '\\' || (next = getc(file)) != EOF)
			qd_push(&word, (char) next);
	}
	return qd_string(&word);
}

/* Adds a word, or for @FILE the words of that file. */
static void
expand(QdCommandWords *words, const char *word, int depth)
{
	FILE *file = word[0] == '@' ? fopen(word + 1, "r") : NULL;

	if (!file)
	{
		qd_push(words, word);
		return;
	}
	if (depth == MAX_RESPONSE_DEPTH)
		qd_fail(QD_BAD_ARGUMENT,
				.message = qd_format("the response file \"%s\" includes itself", word + 1));
	for (const char *inner; (inner = read_word(file));)
		expand(words, inner, depth + 1);
	(void) fclose(file);
}

static QdSourceKind
kind_of(const char *path, const char *language)
{
	if (language)
		return matches("c c++ cpp-output c++-cpp-output ", language) ? QD_SOURCE_C
			   : matches("f77* f95* ", language)                     ? QD_SOURCE_FORTRAN
																	 : QD_SOURCE_OTHER;
	return matches(c_files, path)         ? QD_SOURCE_C
		   : matches(fortran_files, path) ? QD_SOURCE_FORTRAN
		   : matches(other_files, path)   ? QD_SOURCE_OTHER
										  : QD_SOURCE_NONE;
}

static void
add_option(QdCommandWords *words, const char *option, const char *value)
{
	qd_push(words, option);
	if (value)
		qd_push(words, value);
}

/* Notes what an option says of the whole command, and tells whether that is all that it does. */
static bool
take_note(QdCompilerCommand *command, const char *option)
{
	command->is_partial_link |= matches("-r ", option);
	command->is_shared_library |= matches("-shared ", option);
	command->writes_dependencies |= matches("-MD -MMD -Wp,-M*D,* ", option);
	command->names_dependency_file |= matches("-MF* -Wp,-M*D,* ", option);
	command->names_dependency_target |= matches("-M[TQ]* ", option);
	if (matches(makes_no_code, option))
		command->goal = QD_GOAL_NO_CODE;

	if (matches("-c -S ", option))
		command->goal =
			QD_MAX(command->goal, option[1] == 'c' ? QD_GOAL_OBJECTS : QD_GOAL_ASSEMBLY);
	else if (matches("-O* ", option))
		command->is_optimised = strcmp(option, "-O0") != 0;
	else if (matches("-g* ", option))
		command->wants_debug_information = strcmp(option, "-g0") != 0;
	else if (matches(openmp, option))
		command->wants_openmp = true;
	else
		return matches(overruled, option) || matches(tuning, option) ||
			   matches(fortran_tuning, option);
	return true;
}

/* Gives an option to the stages that it is for. */
static void
sort_option(QdCompilerCommand *command, const char *option, const char *value)
{
	if (strcmp(option, "-lgfortran") == 0)
	{
		add_option(&command->linker, "-L" QD_LLVM_LIBRARIES, "-lFortranRuntime");
		add_option(&command->linker, "-lFortranDecimal", "-lm");
		return;
	}
	if (strcmp(option, "-Xlinker") == 0 && !strchr(value, ','))
	{
		/* flang has only this spelling. */
		add_option(&command->linker, qd_format("-Wl,%s", value), NULL);
		return;
	}
	if (matches(for_linker, option) || matches(also_for_linker, option))
		add_option(&command->linker, option, value);
	if (matches(for_linker, option))
		return;
	if (matches(for_back_end, option))
		add_option(&command->back_end, option, value);
	add_option(&command->clang, option, value);
	if (!matches(not_for_flang, option) || matches(still_for_flang, option))
		add_option(&command->flang, option, value);
	else if (matches("-isystem* ", option))
		add_option(&command->flang, "-I", value ? value : option + strlen("-isystem"));
}

static void
add_input(QdCompilerCommand *command, const char *path, const char *language)
{
	if (matches(openmp_libraries, path))
	{
		command->wants_openmp = true;
		return;
	}
	qd_push(&command->inputs,
			(QdCompilerInput){path, language, kind_of(path, language), command->linker.count});
	qd_push(&command->linker, path);
}

QdCompilerCommand
qd_read_compiler_command(int count, char **arguments)
{
	QdCompilerCommand command = {0};
	QdCommandWords words = {0};
	const char *language = NULL;

	for (int i = 0; i < count; i++)
		expand(&words, arguments[i], 0);
	for (size_t i = 0; i < words.count; i++)
	{
		const char *word = words.items[i];
		const char *value = NULL;

		if (matches(takes_value, word) && ++i == words.count)
			qd_fail(QD_BAD_ARGUMENT, .message = qd_format("\"%s\" needs a value", word));
		if (word != words.items[i])
			value = words.items[i];

		if (word[0] != '-' || word[1] == '\0')
			add_input(&command, word, language);
		else if (word[1] == 'o')
			command.output = value ? value : word + 2;
		else if (word[1] == 'x')
		{
			language = value ? value : word + 2;
			language = strcmp(language, "none") == 0 ? NULL : language;
		}
		else if (!take_note(&command, word))
			sort_option(&command, word, value);
	}
	return command;
}
