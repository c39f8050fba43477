#include "cli/support/compiler_options.h"

#include <fnmatch.h>

#include "cli/support/messages.h"

typedef struct IgnoredOptions
{
	const char *patterns[12];
	const char *instead; /* what holds in spite of them; NULL if they change no result */
} IgnoredOptions;

/* The first that matches is taken. */
static const IgnoredOptions ignored_options[] = {
	{.patterns = {"-funsigned-char", "-fno-signed-char"}, .instead = "char is signed"},
	{.patterns = {"-m16", "-m32", "-mx32", "-mabi=*", "-mlong-double-*", "-fshort-wchar",
				  "-fshort-enums", "-fpack-struct*", "-mms-bitfields"},
	 .instead = "sizes and layouts are those of 64-bit Linux"},
	{.patterns = {"-fwrapv", "-ftrapv", "-fno-strict-overflow"},
	 .instead = "signed integers must not overflow"},
	{.patterns = {"-Ofast", "-ffast-math", "-funsafe-math-optimizations", "-fassociative-math",
				  "-freciprocal-math", "-ffinite-math-only", "-fno-signed-zeros",
				  "-ffp-contract=fast", "-fcx-*", "-fsingle-precision-constant", "-mfpmath=*387*"},
	 .instead = "operations are taken as they are written, on doubles"},
	{.patterns = {"-fopenmp=*"}, .instead = "only a plain -fopenmp defines _OPENMP"},
	{.patterns = {"-fopenacc"}, .instead = "_OPENACC is not defined"},
	{.patterns = {"-fexec-charset=*"}, .instead = "strings are in UTF-8"},
	{.patterns = {"-Wp,*"}, .instead = "give -D, -U and -I by themselves"},

	{.patterns = {"-O*", "-W*", "-w", "-g*", "-std=*", "-ansi", "-pedantic*", "-f?*", "-m?*"}},
	{.patterns = {"-c", "-l?*", "-L?*", "-pthread", "-pipe", "-static"}},
};

static bool
is_among(const char *word, const IgnoredOptions *options)
{
	for (size_t i = 0; i < QD_LENGTH(options->patterns) && options->patterns[i]; i++)
		if (fnmatch(options->patterns[i], word, 0) == 0)
			return true;
	return false;
}

bool
qd_ignore_compiler_option(const char *word)
{
	for (size_t i = 0; i < QD_LENGTH(ignored_options); i++)
		if (is_among(word, &ignored_options[i]))
		{
			if (ignored_options[i].instead)
				qd_remark("%s is ignored: %s", word, ignored_options[i].instead);
			return true;
		}
	return false;
}
