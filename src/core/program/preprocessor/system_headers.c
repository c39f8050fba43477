/*
 * Which headers are the system's. They are not read, and nothing is said of that: their macros are
 * built in, and the compiler knows their types and functions.
 */
#include "core/program/preprocessor/preprocessor.h"

static const char standard_headers[] =
	" assert.h complex.h ctype.h errno.h fenv.h float.h inttypes.h iso646.h limits.h locale.h "
	"math.h setjmp.h signal.h stdalign.h stdarg.h stdatomic.h stdbool.h stddef.h stdint.h stdio.h "
	"stdlib.h stdnoreturn.h string.h tgmath.h threads.h time.h uchar.h wchar.h wctype.h "
	"alloca.h dirent.h dlfcn.h fcntl.h getopt.h libgen.h malloc.h memory.h poll.h pthread.h "
	"regex.h sched.h semaphore.h strings.h syslog.h termios.h unistd.h values.h "
	"sys/mman.h sys/param.h sys/resource.h sys/stat.h sys/time.h sys/times.h sys/types.h "
	"sys/wait.h omp.h ";

static const char other_system_headers[] =
	" mpi.h openacc.h features.h endian.h byteswap.h execinfo.h ieee754.h fpu_control.h netdb.h "
	"pwd.h grp.h windows.h conio.h io.h direct.h process.h intrin.h cpuid.h mm_malloc.h "
	"immintrin.h x86intrin.h mmintrin.h xmmintrin.h emmintrin.h pmmintrin.h tmmintrin.h "
	"smmintrin.h nmmintrin.h arm_neon.h arm_sve.h altivec.h ";

static const char *const system_prefixes[] = {"sys/", "linux/", "netinet/", "arpa/", "mach/"};

/* Projects use these names too. In quotes, each is taken for the project's own. */
static const char ambiguous_headers[] =
	" direct.h endian.h features.h getopt.h grp.h io.h memory.h poll.h process.h regex.h sched.h "
	"threads.h values.h ";

static bool
starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool
qd_cpp_is_listed(const char *path, const char *list)
{
	return path[0] && qd_c_is_among(&(QdCToken){.text = path, .kind = QD_C_NAME}, list);
}

bool
qd_cpp_is_standard_header(const char *path)
{
	return qd_cpp_is_listed(path, standard_headers);
}

bool
qd_cpp_is_system_header(QdCppHeaderName header)
{
	const char *path = header.path;

	if (header.is_quoted && qd_cpp_is_listed(path, ambiguous_headers))
		return false;
	for (size_t i = 0; i < QD_LENGTH(system_prefixes); i++)
		if (!header.is_quoted && starts_with(path, system_prefixes[i]))
			return true;
	return qd_cpp_is_standard_header(path) || qd_cpp_is_listed(path, other_system_headers);
}

bool
qd_cpp_is_system_folder(const char *folder)
{
	return starts_with(folder, "/usr/include") || starts_with(folder, "/usr/lib");
}
