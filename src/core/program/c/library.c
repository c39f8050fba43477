/*
 * The part of the C library that is written in C. A definition is lexed only when a program uses
 * its name without defining it, and then counts as standing at that first use. It is not
 * preprocessed, and "@" in it stands for the name.
 */
#include "core/program/c/unit.h"
#include "core/program/mathlib.h"

typedef struct Definition
{
	const char *names;
	const char *text;
	const char *caveat; /* where it may do otherwise than the real one */
} Definition;

#define COMPLEX "double _Complex "
#define PARTS "double x = creal(z), y = cimag(z);"

#define BY_FORMULA                                                                                 \
	"complex functions are computed by formulas, so their last bits may differ from libm's"

/* clang-format off */
static const Definition definitions[] = {
	{.names = " size_t uintptr_t uint64_t uintmax_t uint_least64_t uint_fast16_t uint_fast32_t "
			  "uint_fast64_t ",
	 .text = "typedef unsigned long @;"},
	{.names = " ptrdiff_t ssize_t intptr_t int64_t intmax_t int_least64_t int_fast16_t int_fast32_t "
			  "int_fast64_t off_t time_t clock_t suseconds_t ",
	 .text = "typedef long @;"},
	{.names = " uint32_t uint_least32_t ", .text = "typedef unsigned @;"},
	{.names = " int32_t int_least32_t wchar_t clockid_t omp_lock_t omp_nest_lock_t ",
	 .text = "typedef int @;"},
	{.names = " uint16_t uint_least16_t ", .text = "typedef unsigned short @;"},
	{.names = " int16_t int_least16_t ", .text = "typedef short @;"},
	{.names = " uint8_t uint_least8_t uint_fast8_t ", .text = "typedef unsigned char @;"},
	{.names = " int8_t int_least8_t int_fast8_t ", .text = "typedef signed char @;"},
	{.names = " float_t ", .text = "typedef float @;"},
	{.names = " double_t ", .text = "typedef double @;"},
	{.names = " bool ", .text = "typedef _Bool @;"},
	{.names = " RAND_MAX ", .text = "enum { RAND_MAX = 2147483647 };"},
	{.names = " false ", .text = "enum { false };"},
	{.names = " true ", .text = "enum { true = 1 };"},
	{.names = " va_list __builtin_va_list ", .text = "typedef void *@;"},

	{.names = " FILE ", .text = "typedef struct _IO_FILE FILE;"},
	{.names = " stdin stdout stderr ", .text = "void *@ = \"\";"},
	{.names = " fopen ", .text = "void *fopen(char *path, char *mode) { return \"\"; }",
	 .caveat = "fopen is taken to succeed, and what fscanf reads to be inputs"},
	{.names = " getenv ", .text = "char *getenv(char *name) { return 0; }",
	 .caveat = "getenv is taken to find nothing"},
	{.names = " __qdet_argv ", .text = "char *@[] = {\"program\", 0};"},
	{.names = " errno ", .text = "int errno;"},
	{.names = " __errno_location ", .text = "int *@(void) { return &errno; }"},

	{.names = " timeval ", .text = "struct timeval { long tv_sec, tv_usec; };"},
	{.names = " timespec ", .text = "struct timespec { long tv_sec, tv_nsec; };"},
	{.names = " timezone ", .text = "struct timezone { int tz_minuteswest, tz_dsttime; };"},
	{.names = " time ", .text = "long time(long *t) { long now = clock(); if (t) *t = now; return now; }"},
	{.names = " difftime ", .text = "double difftime(long a, long b) { return a - b; }"},
	{.names = " gettimeofday ",
	 .text = "int @(long *t, void *zone) { t[0] = clock(); t[1] = clock(); return 0; }"},
	{.names = " clock_gettime ",
	 .text = "int @(int which, long *t) { t[0] = clock(); t[1] = clock(); return 0; }"},

	{.names = " posix_memalign ",
	 .text = "int @(void **p, size_t alignment, size_t n) { *p = malloc(n); return 0; }"},
	{.names = " malloc ", .text = "void *malloc(size_t n) { return malloc(n); }"},
	{.names = " free ", .text = "void free(void *p) { free(p); }"},
	{.names = " abs ", .text = "int abs(int k) { return abs(k); }"},
	{.names = " bzero ", .text = "void bzero(void *p, size_t n) { memset(p, 0, n); }"},
	{.names = " qsort ",
	 .text = "void qsort(void *a, size_t n, size_t size, int (*compare)(void *, void *)) {"
			 "  for (size_t pass = 0; pass < n; pass++)"
			 "    for (size_t i = pass % 2; i + 1 < n; i += 2) {"
			 "      void *p = a + i * size, *t = malloc(size);"
			 "      if (compare(p, p + size) > 0) {"
			 "        memcpy(t, p, size); memcpy(p, p + size, size); memcpy(p + size, t, size);"
			 "      }"
			 "      free(t);"
			 "    }"
			 "}",
	 .caveat = "qsort is taken to be an odd-even transposition sort"},

	{.names = " strlen ", .text = "size_t @(char *s) { size_t n = 0; while (s[n]) n++; return n; }"},
	{.names = " strcmp ", .text = "int @(char *a, char *b) { return strncmp(a, b, -1); }"},
	{.names = " strncmp ",
	 .text = "int @(unsigned char *a, unsigned char *b, size_t n) {"
			 "  for (; n > 0; n--, a++, b++) if (*a != *b || !*a) return *a - *b;"
			 "  return 0;"
			 "}"},
	{.names = " strcpy ", .text = "char *@(char *to, char *s) { return memcpy(to, s, strlen(s) + 1); }"},
	{.names = " strncpy ",
	 .text = "char *@(char *to, char *s, size_t n) {"
			 "  for (size_t i = 0; i < n; i++) if ((to[i] = *s)) s++;"
			 "  return to;"
			 "}"},
	{.names = " strcat ", .text = "char *@(char *to, char *s) { strcpy(to + strlen(to), s); return to; }"},
	{.names = " strdup ", .text = "char *@(char *s) { return strcpy(malloc(strlen(s) + 1), s); }"},
	{.names = " strchr ",
	 .text = "char *@(char *s, char c) { for (; *s != c; s++) if (!*s) return 0; return s; }"},
	{.names = " atoi ", .text = "int atoi(char *s) { return atol(s); }"},
	{.names = " atol atoll ", .text = "long @(char *s) { return strtol(s, 0, 10); }"},
	{.names = " strtoul strtoull ", .text = "size_t @(char *s, char **end, int base) { return strtol(s, end, base); }"},
	{.names = " strtol strtoll ",
	 .text = "long @(char *start, char **end, int base) {"
			 "  char *s = start, *last = start;"
			 "  while (isspace(*s)) s++;"
			 "  long sign = *s == '-' ? -1 : 1, n = 0;"
			 "  s += *s == '-' || *s == '+';"
			 "  if (base % 16 == 0 && s[0] == '0' && tolower(s[1]) == 'x') base = 16, last = ++s, s++;"
			 "  if (base == 0) base = *s == '0' ? 8 : 10;"
			 "  for (int digit; isalnum(*s) && (digit = isdigit(*s) ? *s - 48 : tolower(*s) - 87) < base;"
			 "       last = ++s)"
			 "    n = base * n + sign * digit;"
			 "  if (end) *end = last;"
			 "  return n;"
			 "}"},
	{.names = " memcmp ",
	 .text = "int @(unsigned char *a, unsigned char *b, size_t n) {"
			 "  for (; n > 0; n--, a++, b++) if (*a != *b) return *a - *b;"
			 "  return 0;"
			 "}"},
	{.names = " isdigit ", .text = "int @(int c) { return c >= '0' && c <= '9'; }"},
	{.names = " islower ", .text = "int @(int c) { return c >= 'a' && c <= 'z'; }"},
	{.names = " isupper ", .text = "int @(int c) { return c >= 'A' && c <= 'Z'; }"},
	{.names = " isalpha ", .text = "int @(int c) { return islower(c) || isupper(c); }"},
	{.names = " isalnum ", .text = "int @(int c) { return isalpha(c) || isdigit(c); }"},
	{.names = " isspace ", .text = "int @(int c) { return c == ' ' || (c >= 9 && c <= 13); }"},
	{.names = " tolower ", .text = "int @(int c) { return isupper(c) ? c + 32 : c; }"},
	{.names = " toupper ", .text = "int @(int c) { return islower(c) ? c - 32 : c; }"},

	{.names = " lround lroundl llround llroundl ", .text = "long @(double x) { return round(x); }"},
	{.names = " lroundf llroundf ", .text = "long @(float x) { return round(x); }"},
	{.names = " lrint lrintl llrint llrintl ", .text = "long @(double x) { return rint(x); }"},
	{.names = " lrintf llrintf ", .text = "long @(float x) { return rint(x); }"},
	{.names = " ilogb ", .text = "int @(double x) { return x == 0 ? -2147483647 - 1 : logb(x); }"},
	{.names = " frexp frexpl ",
	 .text = "double @(double x, int *e) {"
			 "  *e = x != 0 && isfinite(x) ? logb(x) + 1 : 0;"
			 "  return ldexp(x, -*e);"
			 "}"},
	{.names = " modf modfl ",
	 .text = "double @(double x, double *whole) { *whole = trunc(x); return copysign(isinf(x) ? 0 : x - *whole, x); }"},
	{.names = " sincos ", .text = "void @(double x, double *s, double *c) { *s = sin(x); *c = cos(x); }"},
	{.names = " finite __finite ", .text = "int @(double x) { return isfinite(x); }"},
	{.names = " __builtin_isinf_sign ", .text = "int @(double x) { return isinf(x) ? x < 0 ? -1 : 1 : 0; }"},
	{.names = " isnormal __builtin_isnormal ",
	 .text = "int @(double x) { return isfinite(x) && fabs(x) >= 0x1p-1022; }"},
	{.names = " isgreater __builtin_isgreater ", .text = "int @(double a, double b) { return a > b; }"},
	{.names = " isless __builtin_isless ", .text = "int @(double a, double b) { return a < b; }"},
	{.names = " isgreaterequal __builtin_isgreaterequal ", .text = "int @(double a, double b) { return a >= b; }"},
	{.names = " islessequal __builtin_islessequal ", .text = "int @(double a, double b) { return a <= b; }"},

	/* Smith's method, as compilers have it. */
	{.names = " __qdet_divide ",
	 .text = COMPLEX "@(" COMPLEX "z, " COMPLEX "w) {" PARTS
			 "  double c = creal(w), d = cimag(w);"
			 "  if (fabs(c) < fabs(d)) {"
			 "    double ratio = c / d;"
			 "    return CMPLX(x * ratio + y, y * ratio - x) / (c * ratio + d);"
			 "  }"
			 "  double ratio = d / c;"
			 "  return CMPLX(y * ratio + x, y - x * ratio) / (d * ratio + c);"
			 "}"},
	{.names = " cabs cabsf cabsl ", .text = "double @(" COMPLEX "z) { return hypot(creal(z), cimag(z)); }"},
	{.names = " carg cargf cargl ", .text = "double @(" COMPLEX "z) { return atan2(cimag(z), creal(z)); }"},
	{.names = " cexp cexpf cexpl ",
	 .text = COMPLEX "@(" COMPLEX "z) {" PARTS "return exp(x) * CMPLX(cos(y), sin(y)); }"},
	{.names = " clog clogf clogl ", .caveat = BY_FORMULA,
	 .text = COMPLEX "@(" COMPLEX "z) { return CMPLX(log(cabs(z)), carg(z)); }"},
	{.names = " cpow cpowf cpowl ", .caveat = BY_FORMULA,
	 .text = COMPLEX "@(" COMPLEX "z, " COMPLEX "w) { return cexp(w * clog(z)); }"},
	{.names = " csin csinf csinl ", .caveat = BY_FORMULA,
	 .text = COMPLEX "@(" COMPLEX "z) {" PARTS "return CMPLX(cosh(y) * sin(x), sinh(y) * cos(x)); }"},
	{.names = " ccos ccosf ccosl ", .caveat = BY_FORMULA,
	 .text = COMPLEX "@(" COMPLEX "z) {" PARTS "return CMPLX(cosh(y) * cos(x), -sinh(y) * sin(x)); }"},
	{.names = " csqrt csqrtf csqrtl ", .caveat = BY_FORMULA,
	 .text = COMPLEX "@(" COMPLEX "z) {" PARTS
			 "  double big = sqrt(0.5 * (hypot(x, y) + fabs(x))), small = big == 0 ? 0 : 0.5 * (y / big);"
			 "  return x >= 0 ? CMPLX(big, small) : CMPLX(fabs(small), copysign(big, y));"
			 "}"},
};
/* clang-format on */

static const Definition *
find_definition(const QdCToken *name)
{
	for (size_t i = 0; i < QD_LENGTH(definitions); i++)
		if (qd_c_is_among(name, definitions[i].names))
			return &definitions[i];
	return NULL;
}

const char *
qd_c_library_caveat(const QdCToken *name)
{
	const Definition *definition = find_definition(name);

	return definition ? definition->caveat : NULL;
}

/* A function of math.h, for a pointer to point to. The call inside it is the built-in one. */
static const char *
math_wrapper(const QdCToken *name)
{
	bool is_float = false;
	int number = qd_find_math_function(name->text, &is_float);
	const char *type = is_float ? "float" : "double";

	if (number < 0 || qd_math_functions[number].gives_truth || qd_math_functions[number].arity > 2)
		return NULL;
	return qd_math_functions[number].arity == 1
			   ? qd_format("%s @(%s x) { return @(x); }", type, type)
			   : qd_format("%s @(%s x, %s y) { return @(x, y); }", type, type, type);
}

void
qd_c_load_from_library(QdCUnit *unit, const QdCToken *name)
{
	const Definition *definition = find_definition(name);
	const char *at = definition ? definition->text : math_wrapper(name);
	QdBuffer text = {0};

	if (!at)
		return;
	for (; *at; at++)
		qd_append_bytes(&text, *at == '@' ? name->text : at, *at == '@' ? strlen(name->text) : 1);

	QdCTokens tokens = qd_c_lex(&unit->text, qd_string(&text), name->at);

	qd_c_match_brackets(&unit->text, &tokens);
	qd_c_index(unit, tokens.items);
}
