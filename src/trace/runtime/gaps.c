#include "trace/runtime/gaps.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <string.h>
#include <strings.h>

#include "trace/runtime/libm.h"
#include "trace/runtime/model.h"
#include "trace/runtime/pages.h"

/* These do no floating arithmetic on the program's data. What moves its numbers has a model. */
static const char *const harmless_libraries[] = {
	"libc.so",      "libstdc++.so", "libc++.so",  "libc++abi.so", "libgcc_s.so", "libunwind.so",
	"libatomic.so", "ld-linux",     "linux-vdso", "libqdet-",     "libomp.so"};

/* The same by name, for what is linked statically or stands beside arithmetic; and OpenMP's. */
/* clang-format off */
static const char *const harmless_functions[] = {
	"atexit", "at_quick_exit", "pthread_atfork", "feclearexcept", "fegetenv", "fegetexcept",
	"fegetexceptflag", "fegetround", "feholdexcept", "feraiseexcept", "fesetenv", "fesetexcept",
	"fesetexceptflag", "fesetround", "fetestexcept", "feupdateenv", "feenableexcept",
	"fedisableexcept", "nan", "nanf", "nanl", "flush_", "getarg_", "iargc_", "getenv_"};

/* The same for flang's, by how they start after "_FortranA". Those with numbers have models. */
static const char *const harmless_fortran_routines[] = {
	"io", "Program", "Stop", "Exit", "Pause", "Abort", "ReportFatal", "Argument", "Get", "CpuTime",
	"SystemClock", "DateAndTime", "Etime", "Sleep", "Signal", "Rename", "ExecuteCommandLine",
	"MapException", "Character", "Trim", "Adjust", "Index", "Scan", "Verify", "LenTrim", "Repeat",
	"AssignExplicitLengthCharacter", "MaxvalCharacter", "MinvalCharacter", "Allocatable",
	"Pointer", "MoveAlloc", "Ragged", "Destroy", "Finalize", "Size", "Shape", "Lbound", "Ubound",
	"Is", "ClassIs", "SameTypeAs", "ExtendsTypeOf", "Random", "Selected", "All", "Any", "Count",
	"Parity", "IAll", "IAny", "IParity", "ModInteger", "ModuloInteger", "InitArrayConstructor",
	"Create", "PushDescriptor", "DescriptorAt", "CopyAndUpdateDescriptor"};
/* clang-format on */

/* MPI's routines that move no data, after their "MPI_". */
static const char *const harmless_mpi_routines[] = {
	"Init", "Finalize", "Abort", "Comm_", "Group_", "Cart_", "Dims_",   "Type_",  "Op_",
	"Get_", "Error",    "Wtime", "Wtick", "Wait",   "Test",  "Barrier", "Query_", "Request_"};

static QdGapRecord *_Atomic gaps;

/* The verdicts on a call that is no gap but one operation, by its chain. They are in no list. */
static QdGapRecord operations[QD_NO_CHAIN + 1];

static bool
is_harmless_function(const char *symbol)
{
	for (size_t i = 0; i < QD_LENGTH(harmless_functions); i++)
		if (strcmp(symbol, harmless_functions[i]) == 0)
			return true;
	return strncmp(symbol, "omp_", strlen("omp_")) == 0;
}

static bool
starts_with_any(const char *name, const char *const *starts, size_t count,
				int (*compare)(const char *, const char *, size_t))
{
	for (size_t i = 0; i < count; i++)
		if (compare(name, starts[i], strlen(starts[i])) == 0)
			return true;
	return false;
}

QdGapRecord *
qd_note_gap(QdTraceGapKind kind, const char *name, const QdOrigin *origin)
{
	QdGapRecord *gap = gaps;

	while (gap && (gap->kind != kind || strcmp(gap->name, name) != 0))
		gap = gap->next;
	if (!gap)
	{
		gap = qd_permanent_block(sizeof(QdGapRecord));
		*gap = (QdGapRecord){.next = gaps, .kind = kind, .name = name, .origin = origin};
		while (!atomic_compare_exchange_weak(&gaps, &gap->next, gap))
			;
	}
	gap->count++;
	return gap;
}

/* The name and the library of a function, as far as the loader knows them. */
static Dl_info
locate(const QdCallSite *site, const void *target)
{
	Dl_info found = {0};

	dladdr(target, &found);

	/* A program that is not position-independent has stubs of its own for a library's functions. */
	const char *symbol = site->symbol ? site->symbol : found.dli_sname;
	const void *definition = symbol && found.dli_sname ? dlsym(RTLD_NEXT, symbol) : NULL;

	if (definition)
		dladdr(definition, &found);
	else
		dlerror();
	found.dli_sname = symbol;
	found.dli_fname = found.dli_fname ? basename(found.dli_fname) : "";
	return found;
}

/* Counts a first call of a function that is not instrumented. NULL if that hides nothing. */
static QdGapRecord *
judge_call(const QdCallSite *site, const void *target)
{
	Dl_info found = locate(site, target);
	const char *symbol = found.dli_sname ? found.dli_sname : "";
	bool is_fortran = strncmp(symbol, "_FortranA", strlen("_FortranA")) == 0;
	bool is_mpi = strncasecmp(symbol, "MPI_", strlen("MPI_")) == 0;
	QdChain chain;

	if (strncmp(found.dli_fname, "libm.so", strlen("libm.so")) == 0 &&
		qd_is_real_function(target, &chain))
		return &operations[chain];
	if (starts_with_any(found.dli_fname, harmless_libraries, QD_LENGTH(harmless_libraries),
						strncmp) ||
		is_harmless_function(symbol) ||
		(is_fortran && starts_with_any(symbol + strlen("_FortranA"), harmless_fortran_routines,
									   QD_LENGTH(harmless_fortran_routines), strncmp)) ||
		(is_mpi && starts_with_any(symbol + strlen("MPI_"), harmless_mpi_routines,
								   QD_LENGTH(harmless_mpi_routines), strncasecmp)))
		return NULL;

	const char *name = site->symbol ? site->name : *symbol ? symbol : "a function with no name";
	QdGapRecord *gap =
		qd_note_gap(is_mpi ? QD_GAP_MESSAGE : QD_GAP_CALL, qd_permanent_copy(name), site->origin);

	gap->library = qd_permanent_copy(found.dli_fname);
	return gap;
}

/* The verdict on a target. A call through a pointer may go back and forth between some. */
static QdGapRecord *
count_call(QdCallSite *site, const void *target)
{
	static struct
	{
		const void *target;
		QdGapRecord *gap;
	} verdicts[251];
	size_t slot = (uintptr_t) target % QD_LENGTH(verdicts);

	if (site->judged != target && verdicts[slot].target != target)
	{
		int saved_errno = errno;

		verdicts[slot].target = site->judged = target;
		verdicts[slot].gap = site->gap = judge_call(site, target);
		errno = saved_errno;
		return site->gap;
	}
	if (site->judged != target)
	{
		site->judged = target;
		site->gap = verdicts[slot].gap;
	}
	if (site->gap)
		site->gap->count++;
	return site->gap;
}

void
qd_note_unanswered(QdCallSite *site, const void *target, int result_cells)
{
	QdGapRecord *gap = count_call(site, target);
	QdStamp result = QD_NO_STAMP;

	/* What it computed came no sooner than its arguments, unless a callback has replaced them. */
	if (gap && qd_crossing.site == site)
		for (size_t i = 0; i < site->argument_count; i++)
			result = qd_later_stamp(result, qd_argument((int) i));
	if (gap && !gap->name)
	{
		QdChain chain = (QdChain) (gap - operations);

		qd_crossing.site = site;
		result = chain == QD_NO_CHAIN ? qd_operate(chain, result, result)
									  : qd_operate(chain, qd_argument(0), qd_argument(1));
	}
	for (int cell = 0; cell < result_cells; cell++)
		qd_set_result(cell, result);
	qd_crossing.site = NULL;
}

void
qd_note_unsupported(QdCallSite *site)
{
	if (site->gap)
		site->gap->count++;
	else
		site->gap = qd_note_gap(QD_GAP_UNSUPPORTED, site->name, site->origin);
}

void
qd_give_up_on_call(void)
{
	qd_note_gap(QD_GAP_CALL, qd_crossing.site->name, qd_crossing.site->origin);
}

const QdGapRecord *
qd_list_gaps(void)
{
	QdCallSite *site = qd_crossing.site;

	if (site && site->target && site->answered != site->target)
		count_call(site, site->target);
	return gaps;
}
