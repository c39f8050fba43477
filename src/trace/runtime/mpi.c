/*
 * What MPI's routines do to the program's memory. A rank's trace is its own: what it receives is on
 * level 0, and the result of a reduction is on the level of what the rank itself gave.
 */
#include "trace/runtime/gaps.h"
#include "trace/runtime/model.h"

/* A handle is a pointer in Open MPI and an int in MPICH, and a register holds either. */
typedef const void *Handle;

/* MPI_IN_PLACE in those two. */
#define IS_IN_PLACE(buffer) ((uintptr_t) (buffer) + 1 <= 2 || (buffer) == &mpi_fortran_in_place_)

/* The program brings these, if it uses MPI at all. */
#define FROM_MPI __attribute__((weak))
FROM_MPI int PMPI_Type_size(Handle type, int *size);
FROM_MPI int PMPI_Type_get_extent(Handle type, ptrdiff_t *start, ptrdiff_t *extent);
FROM_MPI int PMPI_Comm_rank(Handle communicator, int *rank);
FROM_MPI int PMPI_Comm_size(Handle communicator, int *size);
FROM_MPI Handle PMPI_Type_f2c(int type);
FROM_MPI Handle PMPI_Comm_f2c(int communicator);
FROM_MPI extern const int mpi_fortran_in_place_;

/* Of this many items; 0 for a type with holes, which then keep their levels along with the rest. */
static size_t
size_of(int count, Handle type)
{
	int size = 0;
	ptrdiff_t start = 0;
	ptrdiff_t extent = 0;

	if (count <= 0 || !PMPI_Type_size || !PMPI_Type_get_extent)
		return 0;
	PMPI_Type_size(type, &size);
	PMPI_Type_get_extent(type, &start, &extent);
	return start == 0 && extent == size ? (size_t) count * size : 0;
}

static int
ask(int (*routine)(Handle, int *), Handle communicator)
{
	int answer = 0;

	if (routine)
		routine(communicator, &answer);
	return answer;
}

static void
note_message(void)
{
	qd_note_gap(QD_GAP_MESSAGE, qd_crossing.site->name, qd_crossing.site->origin);
}

static void
receive(const void *buffer, int count, Handle type)
{
	note_message();
	if (!IS_IN_PLACE(buffer))
		qd_clear_shadows(buffer, size_of(count, type));
}

static void
reduce(const void *given, const void *result, int count, Handle type)
{
	note_message();
	if (!IS_IN_PLACE(given))
		qd_copy_shadows(result, given, size_of(count, type));
}

/* A count of 0 on the ranks that take no part. */
static int
count_if(bool is_root, int count, int root, Handle communicator)
{
	return (ask(PMPI_Comm_rank, communicator) == root) == is_root ? count : 0;
}

/* Fortran passes the addresses of integers, which in MPICH are the handles themselves. */
static Handle
from_fortran(Handle (*convert)(int), const int *handle)
{
	return convert ? convert(*handle) : (Handle) (uintptr_t) *handle;
}

/* The arguments of C's routine and of Fortran's, by their positions. */
#define C_NUMBER(position) ((int) (uintptr_t) word[position])
#define C_TYPE(position) (word[position])
#define C_GROUP(position) (word[position])
#define FORTRAN_NUMBER(position) (*(const int *) word[position])
#define FORTRAN_TYPE(position) from_fortran(PMPI_Type_f2c, word[position])
#define FORTRAN_GROUP(position) from_fortran(PMPI_Comm_f2c, word[position])

/* What each routine does, in either language. */
#define RECEIVES(L) receive(word[0], L##_NUMBER(1), L##_TYPE(2))
#define EXCHANGES(L) receive(word[5], L##_NUMBER(6), L##_TYPE(7))
#define BROADCASTS(L)                                                                              \
	receive(word[0], count_if(false, L##_NUMBER(1), L##_NUMBER(3), L##_GROUP(4)), L##_TYPE(2))
#define SCATTERS(L) receive(word[3], L##_NUMBER(4), L##_TYPE(5))
#define GATHERS_ON_ALL(L)                                                                          \
	receive(word[3], L##_NUMBER(4) * ask(PMPI_Comm_size, L##_GROUP(6)), L##_TYPE(5))
#define GATHERS(L)                                                                                 \
	receive(word[3],                                                                               \
			count_if(true, L##_NUMBER(4), L##_NUMBER(6), L##_GROUP(7)) *                           \
				ask(PMPI_Comm_size, L##_GROUP(7)),                                                 \
			L##_TYPE(5))
#define REDUCES_ON_ALL(L) reduce(word[0], word[1], L##_NUMBER(2), L##_TYPE(3))
#define REDUCES(L)                                                                                 \
	reduce(word[0], word[1], count_if(true, L##_NUMBER(2), L##_NUMBER(5), L##_GROUP(6)),           \
		   L##_TYPE(3))

/* All arguments are words, and any past the routine's own are not used. */
#define WORDS Handle a, Handle b, Handle c, Handle d, Handle e, Handle f, Handle g, Handle h
#define HOOK(name, effect, ...)                                                                    \
	void qd_after_##name(__VA_ARGS__)                                                              \
	{                                                                                              \
		const Handle word[] = {a, b, c, d, e, f, g, h};                                            \
                                                                                                   \
		effect;                                                                                    \
	}
#define ROUTINE(c_name, fortran_name, effect)                                                      \
	HOOK(MPI_##c_name, effect(C), __attribute__((unused)) int status, WORDS)                       \
	HOOK(mpi_##fortran_name##_, effect(FORTRAN), WORDS)

ROUTINE(Recv, recv, RECEIVES)
ROUTINE(Irecv, irecv, RECEIVES)
ROUTINE(Sendrecv_replace, sendrecv_replace, RECEIVES)
ROUTINE(Sendrecv, sendrecv, EXCHANGES)
ROUTINE(Bcast, bcast, BROADCASTS)
ROUTINE(Scatter, scatter, SCATTERS)
ROUTINE(Allgather, allgather, GATHERS_ON_ALL)
ROUTINE(Alltoall, alltoall, GATHERS_ON_ALL)
ROUTINE(Gather, gather, GATHERS)
ROUTINE(Allreduce, allreduce, REDUCES_ON_ALL)
ROUTINE(Iallreduce, iallreduce, REDUCES_ON_ALL)
ROUTINE(Scan, scan, REDUCES_ON_ALL)
ROUTINE(Reduce, reduce, REDUCES)
