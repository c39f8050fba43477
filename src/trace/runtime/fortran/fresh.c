/* What Fortran allocates, reads or draws at random is on level 0. */
#include "trace/runtime/fortran/array.h"

/* The beginning of flang's NamelistGroup. */
typedef struct Namelist
{
	const char *name;
	size_t count;
	const struct
	{
		const char *name;
		const QdFortranArray *variable;
	} * items;
} Namelist;

void
qd_after__FortranAAllocatableAllocate(int status, const QdFortranArray *array)
{
	if (status == 0)
		qd_clear_elements(array);
}

QD_SAME_HOOK(after, PointerAllocate, AllocatableAllocate);

void
qd_after__FortranARandomNumber(const QdFortranArray *array)
{
	qd_clear_elements(array);
}

/* Default initialisation; and results that come from decisions alone, which delay nothing. */
QD_SAME_HOOK(after, Initialize, RandomNumber);
QD_SAME_HOOK(after, AllDim, RandomNumber);
QD_SAME_HOOK(after, AnyDim, RandomNumber);
QD_SAME_HOOK(after, CountDim, RandomNumber);
QD_SAME_HOOK(after, ParityDim, RandomNumber);
QD_SAME_HOOK(after, IAllDim, RandomNumber);
QD_SAME_HOOK(after, IAnyDim, RandomNumber);
QD_SAME_HOOK(after, IParityDim, RandomNumber);
QD_SAME_HOOK(after, MaxlocCharacter, RandomNumber);
QD_SAME_HOOK(after, MinlocCharacter, RandomNumber);
QD_SAME_HOOK(after, MatmulLogical4Logical4, RandomNumber);

/* A READ that fails, as at the end of its file, leaves the variable as it was. */
#define READS(name, size)                                                                          \
	void qd_after__FortranAioInput##name(bool is_read, const void *statement,                      \
										 const void *variable)                                     \
	{                                                                                              \
		(void) statement;                                                                          \
		qd_clear_shadows(variable, is_read ? (size) : 0);                                          \
	}

READS(Real32, sizeof(float))
READS(Real64, sizeof(double))
READS(Complex32, 2 * sizeof(float))
READS(Complex64, 2 * sizeof(double))
READS(Logical, sizeof(int32_t))

void
qd_after__FortranAioInputInteger(bool is_read, const void *statement, const void *variable,
								 int kind)
{
	(void) statement;
	qd_clear_shadows(variable, is_read ? (size_t) kind : 0);
}

void
qd_after__FortranAioInputDescriptor(bool is_read, const void *statement,
									const QdFortranArray *variable)
{
	(void) statement;
	if (is_read)
		qd_clear_elements(variable);
}

/* Beforehand, since the type may read itself by a procedure that computes. */
void
qd_before__FortranAioInputDerivedType(const void *statement, const QdFortranArray *variable)
{
	(void) statement;
	qd_clear_elements(variable);
}

/* Also those of the group's variables that the input does not name. */
void
qd_after__FortranAioInputNamelist(bool is_read, const void *statement, const Namelist *group)
{
	(void) statement;
	for (size_t i = 0; is_read && i < group->count; i++)
		qd_clear_elements(group->items[i].variable);
}
