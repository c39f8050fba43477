/*
 * What stands in for the system's headers, which are not read. The values are those of glibc on
 * 64-bit Linux, except that long double is double. A program may redefine any of it.
 *
 * A list of macros is one string, with a semicolon after each definition. Including a header only
 * notes where each of its definitions starts; qd_cpp_find_macro reads one when it is first used.
 * A name that is defined as itself is left to the compiler, and is here for #ifdef to find.
 */
#include "core/program/preprocessor/preprocessor.h"

/* clang-format off */

/* These need no #include. Adding a name here takes it away from programs that use it otherwise. */
static const char predefined[] =
	"__STDC__ 1;__STDC_HOSTED__ 1;__STDC_VERSION__ 201112L;"
	"__STDC_IEC_559__ 1;__LP64__ 1;_LP64 1;"
	"__DATE__ \"??? ?? ????\";__TIME__ \"??:??:??\";"
	"__declspec(...);__extension__;_Alignas(...);alignas(...);"
	"_Static_assert(...);static_assert(...);"
	"__builtin_expect(value, likely) (value);"
	"__has_attribute(name) 0;__has_c_attribute(name) 0;__has_builtin(name) 0;"
	"__GNUC_PREREQ(major, minor) 0;__GLIBC_PREREQ(major, minor) 0;__BEGIN_DECLS;__END_DECLS;"
	"NULL ((void *) 0);EXIT_SUCCESS 0;EXIT_FAILURE 1;"

	"__ORDER_LITTLE_ENDIAN__ 1234;__ORDER_BIG_ENDIAN__ 4321;__ORDER_PDP_ENDIAN__ 3412;"
	"__BYTE_ORDER__ 1234;__FLOAT_WORD_ORDER__ 1234;"
	"__SIZEOF_SHORT__ 2;__SIZEOF_INT__ 4;__SIZEOF_LONG__ 8;__SIZEOF_LONG_LONG__ 8;"
	"__SIZEOF_POINTER__ 8;__SIZEOF_SIZE_T__ 8;__SIZEOF_PTRDIFF_T__ 8;"
	"__SIZEOF_FLOAT__ 4;__SIZEOF_DOUBLE__ 8;__WORDSIZE 64;__CHAR_BIT__ 8;"
	"__SCHAR_MAX__ 127;__SHRT_MAX__ 32767;__INT_MAX__ 2147483647;"
	"__LONG_MAX__ 9223372036854775807L;__LONG_LONG_MAX__ __LONG_MAX__;"
	"__SIZE_MAX__ 18446744073709551615UL;"
	"__SIZE_TYPE__ unsigned long;__PTRDIFF_TYPE__ long;"
	"__DBL_EPSILON__ 0x1p-52;__DBL_MIN__ 0x1p-1022;__DBL_MAX__ 0x1.fffffffffffffp1023;"
	"__FLT_EPSILON__ 0x1p-23f;__FLT_MIN__ 0x1p-126f;__FLT_MAX__ 0x1.fffffep127f;"

	"CHAR_BIT 8;CHAR_MAX 127;UCHAR_MAX 255;SHRT_MAX 32767;"
	"INT_MAX 2147483647;INT_MIN (-INT_MAX - 1);UINT_MAX 4294967295U;"
	"LONG_MAX 9223372036854775807L;LONG_MIN (-LONG_MAX - 1);ULONG_MAX 18446744073709551615UL;"
	"LLONG_MAX LONG_MAX;LLONG_MIN LONG_MIN;"
	"INT32_MAX INT_MAX;INT32_MIN INT_MIN;UINT32_MAX UINT_MAX;"
	"INT64_MAX LONG_MAX;INT64_MIN LONG_MIN;UINT64_MAX ULONG_MAX;SIZE_MAX ULONG_MAX;"

	"DBL_EPSILON 0x1p-52;DBL_MIN 0x1p-1022;DBL_MAX 0x1.fffffffffffffp1023;"
	"FLT_EPSILON 0x1p-23f;FLT_MIN 0x1p-126f;FLT_MAX 0x1.fffffep127f;"
	"INFINITY (1.0f / 0);HUGE_VALF INFINITY;HUGE_VAL (1.0 / 0);NAN (0.0f / 0);"

	"M_E 2.718281828459045;M_LOG2E 1.4426950408889634;M_LOG10E 0.4342944819032518;"
	"M_LN2 0.6931471805599453;M_LN10 2.302585092994046;"
	"M_PI 3.141592653589793;M_PI_2 (M_PI / 2);M_PI_4 (M_PI / 4);"
	"M_1_PI 0.3183098861837907;M_2_PI (2 * M_1_PI);M_2_SQRTPI 1.1283791670955126;"
	"M_SQRT2 1.4142135623730951;M_SQRT1_2 (M_SQRT2 / 2);";

static const char limits_h[] =
	"SCHAR_MIN (-128);SCHAR_MAX 127;CHAR_MIN (-128);SHRT_MIN (-32768);USHRT_MAX 65535;"
	"ULLONG_MAX 18446744073709551615ULL;SSIZE_MAX 9223372036854775807L;"
	"LONG_BIT 64;WORD_BIT 32;MB_LEN_MAX 16;PATH_MAX 4096;NAME_MAX 255;LINE_MAX 2048;";

#define DOUBLE_LIMITS(type) \
	type "_MANT_DIG 53;" type "_DIG 15;" type "_DECIMAL_DIG 17;" type "_HAS_SUBNORM 1;" \
	type "_MIN_EXP (-1021);" type "_MAX_EXP 1024;" \
	type "_MIN_10_EXP (-307);" type "_MAX_10_EXP 308;" type "_TRUE_MIN 0x1p-1074;"

static const char float_h[] =
	"FLT_RADIX 2;FLT_ROUNDS 1;FLT_EVAL_METHOD 0;DECIMAL_DIG 17;"
	"FLT_MANT_DIG 24;FLT_DIG 6;FLT_DECIMAL_DIG 9;FLT_HAS_SUBNORM 1;"
	"FLT_MIN_EXP (-125);FLT_MAX_EXP 128;"
	"FLT_MIN_10_EXP (-37);FLT_MAX_10_EXP 38;FLT_TRUE_MIN 0x1p-149f;"
	DOUBLE_LIMITS("DBL") DOUBLE_LIMITS("LDBL")
	"LDBL_EPSILON 0x1p-52L;LDBL_MIN 0x1p-1022L;LDBL_MAX 0x1.fffffffffffffp1023L;";

/* The limits of a signed type and its unsigned twin, as those of a type of exact width. */
#define LIMITS_AS(type, bits) \
	type "_MIN INT" bits "_MIN;" type "_MAX INT" bits "_MAX;U" type "_MAX UINT" bits "_MAX;"

static const char stdint_h[] =
	"INT8_MIN (-128);INT8_MAX 127;UINT8_MAX 255;"
	"INT16_MIN (-32768);INT16_MAX 32767;UINT16_MAX 65535;"
	LIMITS_AS("INT_LEAST8", "8") LIMITS_AS("INT_LEAST16", "16")
	LIMITS_AS("INT_LEAST32", "32") LIMITS_AS("INT_LEAST64", "64")
	LIMITS_AS("INT_FAST8", "8") LIMITS_AS("INT_FAST16", "64")
	LIMITS_AS("INT_FAST32", "64") LIMITS_AS("INT_FAST64", "64")
	LIMITS_AS("INTPTR", "64") LIMITS_AS("INTMAX", "64")
	"PTRDIFF_MIN INT64_MIN;PTRDIFF_MAX INT64_MAX;SIG_ATOMIC_MIN INT32_MIN;SIG_ATOMIC_MAX INT32_MAX;"
	"WCHAR_MIN INT32_MIN;WCHAR_MAX INT32_MAX;WINT_MIN 0U;WINT_MAX UINT32_MAX;"
	"INT8_C(c) c;INT16_C(c) c;INT32_C(c) c;INT64_C(c) c##L;INTMAX_C(c) c##L;"
	"UINT8_C(c) c;UINT16_C(c) c;UINT32_C(c) c##U;UINT64_C(c) c##UL;UINTMAX_C(c) c##UL;";

/* The formats of one conversion for every type. scanf has modifiers for 8 and 16 bits. */
#define FORMAT(family, letter, type, modifier) family letter type " \"" modifier letter "\";"
#define FORMATS(family, letter, hh, h) \
	FORMAT(family, letter, "8", hh) FORMAT(family, letter, "LEAST8", hh) \
	FORMAT(family, letter, "16", h) FORMAT(family, letter, "LEAST16", h) \
	FORMAT(family, letter, "32", "") FORMAT(family, letter, "LEAST32", "") \
	FORMAT(family, letter, "64", "l") FORMAT(family, letter, "LEAST64", "l") \
	FORMAT(family, letter, "FAST8", hh) FORMAT(family, letter, "FAST16", "l") \
	FORMAT(family, letter, "FAST32", "l") FORMAT(family, letter, "FAST64", "l") \
	FORMAT(family, letter, "MAX", "l") FORMAT(family, letter, "PTR", "l")
#define BOTH_FORMATS(letter) FORMATS("PRI", letter, "", "") FORMATS("SCN", letter, "hh", "h")

static const char inttypes_h[] =
	BOTH_FORMATS("d") BOTH_FORMATS("i") BOTH_FORMATS("o") BOTH_FORMATS("u") BOTH_FORMATS("x")
	FORMATS("PRI", "X", "", "");

static const char math_h[] =
	"HUGE_VALL (1.0L / 0);MAXFLOAT 0x1.fffffep127f;"
	"FP_NAN 0;FP_INFINITE 1;FP_ZERO 2;FP_SUBNORMAL 3;FP_NORMAL 4;"
	"FP_ILOGB0 (-2147483647 - 1);FP_ILOGBNAN (-2147483647 - 1);"
	"MATH_ERRNO 1;MATH_ERREXCEPT 2;math_errhandling 3;"
	"M_El M_E;M_LOG2El M_LOG2E;M_LOG10El M_LOG10E;M_LN2l M_LN2;M_LN10l M_LN10;"
	"M_PIl M_PI;M_PI_2l M_PI_2;M_PI_4l M_PI_4;M_1_PIl M_1_PI;M_2_PIl M_2_PI;"
	"M_2_SQRTPIl M_2_SQRTPI;M_SQRT2l M_SQRT2;M_SQRT1_2l M_SQRT1_2;"
	"isgreater(x, y) ((x) > (y));isgreaterequal(x, y) ((x) >= (y));"
	"isless(x, y) ((x) < (y));islessequal(x, y) ((x) <= (y));"
	"isunordered(x, y) (!!isnan(x) | !!isnan(y));"
	"isnan isnan;isinf isinf;isfinite isfinite;isnormal isnormal;signbit signbit;"
	"fpclassify fpclassify;";

static const char complex_h[] =
	"complex _Complex;I _Complex_I;_Complex_I _Complex_I;"
	"CMPLX(x, y) __builtin_complex((double) (x), (double) (y));CMPLXL CMPLX;"
	"CMPLXF(x, y) __builtin_complex((float) (x), (float) (y));";

static const char fenv_h[] =
	"FE_INVALID 1;FE_DIVBYZERO 4;FE_OVERFLOW 8;FE_UNDERFLOW 16;FE_INEXACT 32;FE_ALL_EXCEPT 61;"
	"FE_TONEAREST 0;FE_DOWNWARD 0x400;FE_UPWARD 0x800;FE_TOWARDZERO 0xc00;";

static const char errno_h[] =
	"errno errno;EPERM 1;ENOENT 2;ESRCH 3;EINTR 4;EIO 5;ENXIO 6;E2BIG 7;ENOEXEC 8;EBADF 9;ECHILD 10;"
	"EAGAIN 11;EWOULDBLOCK 11;ENOMEM 12;EACCES 13;EFAULT 14;EBUSY 16;EEXIST 17;EXDEV 18;"
	"ENODEV 19;ENOTDIR 20;EISDIR 21;EINVAL 22;ENFILE 23;EMFILE 24;ENOTTY 25;ETXTBSY 26;EFBIG 27;"
	"ENOSPC 28;ESPIPE 29;EROFS 30;EMLINK 31;EPIPE 32;EDOM 33;ERANGE 34;EDEADLK 35;"
	"ENAMETOOLONG 36;ENOLCK 37;ENOSYS 38;ENOTEMPTY 39;ELOOP 40;ENOMSG 42;EIDRM 43;ENOSTR 60;"
	"ENODATA 61;ETIME 62;ENOSR 63;ENOLINK 67;EPROTO 71;EMULTIHOP 72;EBADMSG 74;EOVERFLOW 75;"
	"EILSEQ 84;ENOTSOCK 88;EDESTADDRREQ 89;EMSGSIZE 90;EPROTOTYPE 91;ENOPROTOOPT 92;"
	"EPROTONOSUPPORT 93;ENOTSUP 95;EOPNOTSUPP 95;EAFNOSUPPORT 97;EADDRINUSE 98;EADDRNOTAVAIL 99;"
	"ENETDOWN 100;ENETUNREACH 101;ENETRESET 102;ECONNABORTED 103;ECONNRESET 104;ENOBUFS 105;"
	"EISCONN 106;ENOTCONN 107;ETIMEDOUT 110;ECONNREFUSED 111;EHOSTUNREACH 113;EALREADY 114;"
	"EINPROGRESS 115;ESTALE 116;EDQUOT 122;ECANCELED 125;EOWNERDEAD 130;ENOTRECOVERABLE 131;";

static const char stdlib_h[] = "RAND_MAX 2147483647;MB_CUR_MAX 1UL;";

static const char stdio_h[] =
	"EOF (-1);BUFSIZ 8192;FILENAME_MAX 4096;FOPEN_MAX 16;L_tmpnam 20;TMP_MAX 238328;"
	"SEEK_SET 0;SEEK_CUR 1;SEEK_END 2;_IOFBF 0;_IOLBF 1;_IONBF 2;"
	"stdin stdin;stdout stdout;stderr stderr;";

static const char time_h[] =
	"CLOCKS_PER_SEC 1000000L;TIME_UTC 1;TIMER_ABSTIME 1;"
	"CLOCK_REALTIME 0;CLOCK_MONOTONIC 1;CLOCK_PROCESS_CPUTIME_ID 2;CLOCK_THREAD_CPUTIME_ID 3;"
	"CLOCK_MONOTONIC_RAW 4;CLOCK_REALTIME_COARSE 5;CLOCK_MONOTONIC_COARSE 6;CLOCK_BOOTTIME 7;"
	"CLOCK_REALTIME_ALARM 8;CLOCK_BOOTTIME_ALARM 9;CLOCK_TAI 11;";

static const char sys_time_h[] =
	"ITIMER_REAL 0;ITIMER_VIRTUAL 1;ITIMER_PROF 2;"
	"timerisset(t) ((t)->tv_sec || (t)->tv_usec);timerclear(t) ((t)->tv_sec = (t)->tv_usec = 0);"
	"timercmp(a, b, is) "
	"((a)->tv_sec == (b)->tv_sec ? (a)->tv_usec is (b)->tv_usec : (a)->tv_sec is (b)->tv_sec);"
	"timeradd(a, b, sum) ((void) ("
	"(sum)->tv_sec = (a)->tv_sec + (b)->tv_sec + ((a)->tv_usec + (b)->tv_usec) / 1000000, "
	"(sum)->tv_usec = ((a)->tv_usec + (b)->tv_usec) % 1000000));"
	"timersub(a, b, rest) ((void) ("
	"(rest)->tv_sec = (a)->tv_sec - (b)->tv_sec - ((a)->tv_usec < (b)->tv_usec), "
	"(rest)->tv_usec = ((a)->tv_usec - (b)->tv_usec + 1000000) % 1000000));";

static const char endian_h[] =
	"LITTLE_ENDIAN 1234;BIG_ENDIAN 4321;PDP_ENDIAN 3412;BYTE_ORDER 1234;"
	"__LITTLE_ENDIAN 1234;__BIG_ENDIAN 4321;__PDP_ENDIAN 3412;__BYTE_ORDER 1234;"
	"__FLOAT_WORD_ORDER 1234;";

static const char values_h[] =
	"MAXSHORT SHRT_MAX;MINSHORT SHRT_MIN;MAXINT INT_MAX;MININT INT_MIN;"
	"MAXLONG LONG_MAX;MINLONG LONG_MIN;"
	"MAXFLOAT FLT_MAX;MINFLOAT FLT_MIN;MAXDOUBLE DBL_MAX;MINDOUBLE DBL_MIN;";

static const char unistd_h[] =
	"STDIN_FILENO 0;STDOUT_FILENO 1;STDERR_FILENO 2;F_OK 0;X_OK 1;W_OK 2;R_OK 4;"
	"_POSIX_VERSION 200809L;_POSIX_TIMERS 200809L;"
	"_SC_CLK_TCK 2;_SC_PAGESIZE 30;_SC_PAGE_SIZE 30;_SC_NPROCESSORS_CONF 83;_SC_NPROCESSORS_ONLN 84;";

static const char signal_h[] =
	"SIGHUP 1;SIGINT 2;SIGQUIT 3;SIGILL 4;SIGABRT 6;SIGFPE 8;SIGKILL 9;SIGUSR1 10;SIGSEGV 11;"
	"SIGUSR2 12;SIGPIPE 13;SIGALRM 14;SIGTERM 15;";

static const char locale_h[] =
	"LC_CTYPE 0;LC_NUMERIC 1;LC_TIME 2;LC_COLLATE 3;LC_MONETARY 4;LC_MESSAGES 5;LC_ALL 6;";

static const char omp_h[] =
	"omp_sched_static 1;omp_sched_dynamic 2;omp_sched_guided 3;omp_sched_auto 4;";

static const char iso646_h[] =
	"and &&;and_eq &=;bitand &;bitor |;compl ~;not !;not_eq !=;or ||;or_eq |=;xor ^;xor_eq ^=;";

/* clang-format on */

/* Each list of macros, with the headers that define it. There is room for 64. */
static const struct
{
	const char *headers;
	const char *macros;
} standard_macros[] = {
	{.headers = " limits.h sys/param.h values.h ", .macros = limits_h},
	{.headers = " float.h values.h ", .macros = float_h},
	{.headers = " stdint.h inttypes.h ", .macros = stdint_h},
	{.headers = " inttypes.h ", .macros = inttypes_h},
	{.headers = " math.h tgmath.h ", .macros = math_h},
	{.headers = " complex.h tgmath.h ", .macros = complex_h},
	{.headers = " fenv.h ", .macros = fenv_h},
	{.headers = " errno.h ", .macros = errno_h},
	{.headers = " stdlib.h ", .macros = stdlib_h},
	{.headers = " stdio.h ", .macros = stdio_h},
	{.headers = " time.h pthread.h threads.h ", .macros = time_h},
	{.headers = " iso646.h ", .macros = iso646_h},
	{.headers = " stddef.h ", .macros = "offsetof __builtin_offsetof;"},
	{.headers = " stdalign.h ", .macros = "alignof _Alignof;"},
	{.headers = " stdnoreturn.h ", .macros = "noreturn _Noreturn;"},
	{.headers = " stdbool.h ",
	 .macros = "bool bool;true true;false false;__bool_true_false_are_defined 1;"},
	{.headers = " unistd.h ", .macros = unistd_h},
	{.headers = " assert.h ", .macros = "assert assert;"},
	{.headers = " signal.h ", .macros = signal_h},
	{.headers = " locale.h ", .macros = locale_h},
	{.headers = " values.h ", .macros = values_h},
	{.headers = " omp.h ", .macros = omp_h},
	{.headers = " sys/time.h ", .macros = sys_time_h},
	{.headers = " endian.h sys/param.h sys/types.h ", .macros = endian_h},
	{.headers = " sys/resource.h ", .macros = "RUSAGE_SELF 0;RUSAGE_CHILDREN (-1);"},
	{.headers = " sys/param.h ",
	 .macros = "MIN(a, b) (((a) < (b)) ? (a) : (b));MAX(a, b) (((a) > (b)) ? (a) : (b));"},
};

/* Notes where each definition in the list starts, unless its name is a macro already. */
static void
note_definitions(QdPreprocessor *preprocessor, const char *list)
{
	for (const char *definition = list; *definition; definition = strchr(definition, ';') + 1)
	{
		QdCToken name = {.id = qd_intern_string(&preprocessor->text->spellings, definition,
												strcspn(definition, " (;"))};
		QdCppBinding *binding = qd_cpp_bind(preprocessor, &name);

		if (!binding->macro)
			binding->standard_text = definition;
	}
}

void
qd_cpp_predefine(QdPreprocessor *preprocessor)
{
	note_definitions(preprocessor, predefined);
}

void
qd_cpp_define_standard_macros(QdPreprocessor *preprocessor, const char *header)
{
	for (size_t i = 0; i < QD_LENGTH(standard_macros); i++)
	{
		uint64_t bit = (uint64_t) 1 << i;

		if (!(preprocessor->standard_lists & bit) &&
			qd_cpp_is_listed(header, standard_macros[i].headers))
		{
			preprocessor->standard_lists |= bit;
			note_definitions(preprocessor, standard_macros[i].macros);
		}
	}
}
