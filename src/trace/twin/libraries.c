/*
 * What the functions of libraries do, as far as loops care. Any other is unknown, and keeps a loop
 * sequential unless the run finds it traced. For each argument there is a letter:
 *
 *     -  nothing                         s  reads the string, n no further than the size
 *     r  reads memory, of the size       S  writes the string
 *     w  writes it                       f  frees the block, and m reads it first
 *     4  writes 4 bytes, and 8 8         #  is the size; two are multiplied
 *     u  reads and writes 4 bytes        c  reads as many as the next says, C the one after it
 *
 * and for an array of Fortran's, which is passed as a descriptor:
 *
 *     d  reads it                        o  writes it, and may allocate it
 *     D  and does an operation on each   a  allocates it
 *     M  multiplies it by the next       x  frees it
 *     i  writes it where it is
 */
#include <fnmatch.h>

#include "trace/twin/parts.h"

typedef struct Entry
{
	const char *patterns; /* as for the shell, with a blank before and after each */
	QdCallee callee;
} Entry;

/* The first that matches counts. */
static const Entry entries[] = {
	{" llvm.memcpy* llvm.memmove* memcpy memmove mempcpy __memcpy_chk __memmove_chk ",
	 {QD_CALLEE_TAME, "wr#"}},
	{" llvm.memset* memset __memset_chk ", {QD_CALLEE_TAME, "w-#"}},
	{" llvm.dbg.* llvm.lifetime.* llvm.invariant.* llvm.stacksave* llvm.stackrestore* "
	 "llvm.prefetch* "
	 "llvm.objectsize* llvm.is.constant* llvm.launder* llvm.strip* llvm.ptrmask* llvm.*annotation* "
	 "llvm.eh.* llvm.threadlocal* llvm.experimental.noalias* llvm.va_end* ",
	 {QD_CALLEE_PURE, ""}},
	{" llvm.va_start* llvm.va_copy* ", {QD_CALLEE_TAME, ""}},
	{" llvm.trap llvm.ubsantrap exit _exit _Exit quick_exit abort __assert_fail _FortranAStop* "
	 "_FortranAExit _FortranAAbort _FortranAReportFatalUserError ",
	 {QD_CALLEE_STOPS, ""}},
	{" llvm.x86.rdrand* llvm.x86.rdseed* rand srand random srandom [dlm]rand48 srand48 "
	 "_FortranARandom* ",
	 {QD_CALLEE_DRAWS, ""}},

	{" abs labs llabs div ldiv lldiv toupper tolower isalnum isalpha isdigit islower isupper "
	 "isspace "
	 "isprint ispunct isxdigit __ctype_*_loc __errno_location __mul?c3 __div?c3 __dynamic_cast "
	 "omp_get_max_threads omp_get_num_threads omp_get_thread_num omp_get_num_procs omp_in_parallel "
	 "omp_get_max_threads_ omp_get_num_threads_ omp_get_thread_num_ ",
	 {QD_CALLEE_PURE, ""}},
	{" frexp frexp[fl] modff ", {QD_CALLEE_TAME, "-4"}},
	{" modf ", {QD_CALLEE_TAME, "-8"}},
	{" sincos ", {QD_CALLEE_TAME, "-88"}},
	{" sincosf ", {QD_CALLEE_TAME, "-44"}},
	{" memcmp bcmp ", {QD_CALLEE_READS, "rr#"}},
	{" memchr ", {QD_CALLEE_READS, "r-#"}},
	{" strlen strchr strrchr atoi atol atoll atof ", {QD_CALLEE_READS, "s"}},
	{" strcmp strcasecmp strstr strspn strcspn strpbrk ", {QD_CALLEE_READS, "ss"}},
	{" strncmp strncasecmp ", {QD_CALLEE_READS, "nn#"}},
	{" strcpy stpcpy ", {QD_CALLEE_TAME, "Ss"}},
	{" strncpy ", {QD_CALLEE_TAME, "wn#"}},
	{" strtod strtof strtol strtoll strtoul strtoull __isoc*_strtol* __isoc*_strtoul* ",
	 {QD_CALLEE_TAME, "s8"}},
	{" sprintf ", {QD_CALLEE_TAME, "Ss"}},
	{" snprintf ", {QD_CALLEE_TAME, "S-s"}},
	{" strdup ", {QD_CALLEE_ALLOCATES, "s"}},

	/* The start of a generator's state stands for all of it. */
	{" rand_r [ejn]rand48 ", {QD_CALLEE_TAME, "u"}},

	{" malloc calloc aligned_alloc memalign valloc _Zn[wa]m _Zn[wa]mSt11align_val_t "
	 "_Zn[wa]m*RKSt9nothrow_t ",
	 {QD_CALLEE_ALLOCATES, ""}},
	{" realloc ", {QD_CALLEE_ALLOCATES, "m"}},
	{" posix_memalign ", {QD_CALLEE_TAME, "8"}},
	{" free _Zd[la]Pv _Zd[la]Pvm _Zd[la]Pv*St11align_val_t ", {QD_CALLEE_TAME, "f"}},

	/* A loop that one of these leaves is told so by the handler. */
	{" setjmp _setjmp __sigsetjmp longjmp _longjmp siglongjmp __longjmp_chk __cxa_throw "
	 "__cxa_rethrow "
	 "__cxa_*_exception __cxa_*_catch __cxa_get_exception_ptr __cxa_guard_* __cxa_atexit "
	 "_ZSt*__throw_* ",
	 {QD_CALLEE_TAME, ""}},

	/* Whatever changes a std::map is unknown. */
	{" _ZSt18_Rb_tree_??crement* ", {QD_CALLEE_READS, ""}},

	{" fwrite ", {QD_CALLEE_PRINTS, "r##"}},
	{" write _FortranAioOutputAscii _ZSt16__ostream_insertIc* ", {QD_CALLEE_PRINTS, "-r#"}},
	{" puts fputs ", {QD_CALLEE_PRINTS, "s"}},
	{" _FortranAioOutputDescriptor ", {QD_CALLEE_PRINTS, "-d"}},
	{" printf fprintf vprintf vfprintf __printf_chk __fprintf_chk putchar putc fputc fflush perror "
	 "_ZNSo* _ZSt16__ostream_insert* _ZStls*basic_ostream* _ZSt4endl* _FortranAio*Output* ",
	 {QD_CALLEE_PRINTS, ""}},
	{" scanf fscanf __isoc*_scanf __isoc*_fscanf getchar getc fgetc fgets fread read getline "
	 "_ZNSi* "
	 "_ZStrs*basic_istream* _ZSt7getline* _FortranAio*Input* ",
	 {QD_CALLEE_SCANS, ""}},

	{" _FortranAMod*Integer* _FortranASelected*Kind ", {QD_CALLEE_PURE, ""}},
	{" _FortranASize _FortranASizeDim _FortranALboundDim _FortranAIsContiguous "
	 "_FortranAPointerIsAssociated* ",
	 {QD_CALLEE_READS, ""}},
	{" _FortranACharacterCompareScalar1 ", {QD_CALLEE_READS, "CC##"}},
	{" _FortranALenTrim1 ", {QD_CALLEE_READS, "c#"}},
	{" _FortranAIndex1 _FortranAScan1 _FortranAVerify1 ", {QD_CALLEE_READS, "c#c#"}},
	{" _FortranAInitialize ", {QD_CALLEE_TAME, "i"}},
	{" _FortranAAllocatableSetBounds _FortranAPointerSetBounds ", {QD_CALLEE_TAME, ""}},
	{" _FortranAAllocatableAllocate _FortranAPointerAllocate ", {QD_CALLEE_TAME, "a"}},
	{" _FortranAAllocatableDeallocate _FortranAPointerDeallocate ", {QD_CALLEE_TAME, "x"}},
	{" _FortranAAssign* _FortranACopy*Assign _FortranAAllocatableAllocateSource _FortranATranspose "
	 "_FortranASpread "
	 "_FortranATrim _FortranARepeat _FortranAAdjust[lr] _FortranACshiftVector _FortranAAllDim "
	 "_FortranAAnyDim _FortranACountDim ",
	 {QD_CALLEE_TAME, "od"}},
	{" _FortranACshift ", {QD_CALLEE_TAME, "odd"}},
	{" _FortranAEoshiftVector ", {QD_CALLEE_TAME, "od-d"}},
	{" _FortranAEoshift _FortranAPack _FortranAUnpack ", {QD_CALLEE_TAME, "oddd"}},
	{" _FortranAReshape ", {QD_CALLEE_TAME, "odddd"}},
	{" _FortranAMatmulDirect* _FortranAMatmulTransposeDirect* _FortranAMatmul* ",
	 {QD_CALLEE_TAME, "oMd"}},
	{" _FortranAM??locDim ", {QD_CALLEE_TAME, "oD----d"}},
	{" _FortranASumDim _FortranAProductDim _FortranAM??valDim _FortranAM??loc* ",
	 {QD_CALLEE_TAME, "oD---d"}},
	{" _FortranANorm2Dim ", {QD_CALLEE_TAME, "oD"}},
	{" _FortranACppSum* _FortranACppProduct* ", {QD_CALLEE_TAME, "-D---d"}},
	{" _FortranACppDotProduct* ", {QD_CALLEE_TAME, "-DD"}},
	{" _FortranASum* _FortranAProduct* _FortranAM??valReal* _FortranAM??valInteger* ",
	 {QD_CALLEE_READS, "D---d"}},
	{" _FortranADotProduct* ", {QD_CALLEE_READS, "DD"}},
	{" _FortranANorm2_* ", {QD_CALLEE_READS, "D"}},
	{" _FortranAAll _FortranAAny _FortranACount ", {QD_CALLEE_READS, "d"}},
};

static bool
matches(const char *patterns, const char *name)
{
	char pattern[64];

	for (const char *at = patterns + 1; *at; at += strlen(pattern) + 1)
	{
		size_t length = strcspn(at, " ");

		memcpy(pattern, at, length);
		pattern[length] = '\0';
		if (fnmatch(pattern, name, 0) == 0)
			return true;
	}
	return false;
}

static QdCallee
look_up(const char *name)
{
	for (size_t i = 0; i < QD_LENGTH(entries); i++)
		if (matches(entries[i].patterns, name))
			return entries[i].callee;
	return (QdCallee){QD_CALLEE_UNKNOWN, ""};
}

static bool
takes_pointer(LLVMValueRef call)
{
	for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
	{
		LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(call, i));

		if (LLVMGetTypeKind(LLVMGetTypeKind(type) == LLVMVectorTypeKind
								? LLVMGetElementType(type)
								: type) == LLVMPointerTypeKind)
			return true;
	}
	return false;
}

QdCallee
qd_know_callee(LLVMValueRef call)
{
	static QdStringSet names;
	static QD_VECTOR(QdCallee) known;
	LLVMValueRef callee = qd_callee_of(call);

	/* Assembly without operands is a comment or a barrier. */
	if (LLVMIsAInlineAsm(LLVMGetCalledValue(call)) && LLVMGetNumArgOperands(call) == 0 &&
		LLVMGetTypeKind(LLVMTypeOf(call)) == LLVMVoidTypeKind)
		return (QdCallee){QD_CALLEE_TAME, ""};
	if (!callee || !LLVMIsDeclaration(callee))
		return (QdCallee){QD_CALLEE_UNKNOWN, ""};
	if (qd_operations_of(call) > 0)
		return (QdCallee){QD_CALLEE_PURE, ""};

	const char *name = qd_ir_name(callee);
	uint32_t number = qd_intern_string(&names, name, strlen(name));

	if (number == known.count)
		qd_push(&known, look_up(name));
	if (known.items[number].kind == QD_CALLEE_UNKNOWN && LLVMGetIntrinsicID(callee) &&
		!takes_pointer(call))
		return (QdCallee){QD_CALLEE_PURE, ""};
	return known.items[number];
}
