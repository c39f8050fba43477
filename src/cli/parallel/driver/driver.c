/*
 * The program that "qdet parallelize --verify" compiles and runs, in a folder with both versions as
 * libraries. Each has qdet_call, which calls the entry, and qdet_locate, which finds its globals.
 *
 * No type tells how long the array behind a pointer is. So each pointer gets a vast range of
 * addresses with no memory, and when the serial version touches a page there, the handler of the
 * fault fills it with random elements. Elements that are pointers get ranges of their own, which is
 * how "double **a" comes to have rows. After that first run all sizes are known, and each later run
 * starts from a copy of the same data.
 */
#include <dlfcn.h>
#include <fcntl.h>
#include <math.h>
#include <omp.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/parallel/driver/protocol.h"

#define ARENA_SIZE ((size_t) 1 << 42)
#define ARRAY_RANGE ((size_t) 1 << 32)
#define ROW_RANGE ((size_t) 1 << 22)
#define MAX_REGIONS (ARENA_SIZE / ROW_RANGE)
#define MAX_VARIABLES 4096
#define TIMED_RUNS 2

/* Arrays start at different places in their pages, or they would fight for the same cache lines. */
#define STAGGER(number) ((size_t) (number) % 32 * 64)

enum
{
	SERIAL,
	PARALLEL
};

typedef struct Node
{
	QdLayout shape;
	int64_t *given;
	struct Node *parts;
} Node;

/* An argument, a global, or the array behind a pointer. */
typedef struct Region
{
	const Node *element;
	char *live[2]; /* by version; only a global has two */
	char *initial;
	char *expected; /* what the serial version left */
	size_t count;   /* of the elements that are filled */
	size_t length;  /* in bytes that can be touched, which may end within an element */
	size_t range;
	int64_t variable; /* from which it is reached */
	int64_t row;      /* its pointer's index in an array, or -1 */
} Region;

/* One number or pointer in a region. */
typedef struct Cell
{
	const Node *node;
	Region *region;
	size_t offset;
	int64_t index; /* in the innermost array */
	bool is_in_array;
} Cell;

typedef void Visitor(Cell cell);

static char *arena;
static size_t arena_used;
static Region *regions;
static size_t region_count;
static size_t variable_count;
static void *variables[2][MAX_VARIABLES];
static void (*calls[2])(void **);
static jmp_buf on_exit_call;
static size_t page_size;
static int64_t memory_limit;
static QdDriverReport comparison;
static int report_file;

static void
report(QdStage stage)
{
	comparison.stage = stage;
	if (pwrite(report_file, &comparison, sizeof(comparison), 0) < 0)
		_exit(EXIT_FAILURE);
}

static void
require_room(bool has_room)
{
	if (has_room)
		return;
	report(QD_OUT_OF_ROOM);
	_exit(EXIT_FAILURE);
}

static void *
reserve(size_t size, int protection)
{
	void *memory = mmap(NULL, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	require_room(memory != MAP_FAILED);
	return memory;
}

static void *
allocate(size_t count, size_t size)
{
	void *memory = calloc(count + 1, size);

	require_room(memory);
	return memory;
}

/* Returns false at the end of the file. */
static bool
read_node(FILE *file, Node *node)
{
	if (fread(&node->shape, sizeof(QdLayout), 1, file) != 1)
		return false;

	size_t given_count = (size_t) node->shape.given_count;
	bool is_whole;

	node->given = allocate(given_count, sizeof(int64_t));
	node->parts = allocate((size_t) node->shape.part_count, sizeof(Node));
	is_whole = fread(node->given, sizeof(int64_t), given_count, file) == given_count;
	for (int64_t i = 0; i < node->shape.part_count; i++)
		is_whole &= read_node(file, &node->parts[i]);
	return is_whole;
}

static void
visit_cells(Cell cell, Visitor *visit)
{
	const QdLayout *shape = &cell.node->shape;
	const Node *parts = cell.node->parts;
	Cell part = cell;

	if (shape->kind == QD_LAYOUT_ARRAY)
		for (int64_t i = 0, count = shape->size / parts->shape.size; i < count; i++)
		{
			part = (Cell){.node = parts,
						  .region = cell.region,
						  .offset = cell.offset + (size_t) (i * parts->shape.size),
						  .index = cell.index * count + i,
						  .is_in_array = true};
			visit_cells(part, visit);
		}
	else if (shape->kind == QD_LAYOUT_STRUCT)
		for (int64_t i = 0; i < shape->part_count; i++)
		{
			part.node = &parts[i];
			part.offset = cell.offset + (size_t) parts[i].shape.offset;
			part.index = 0;
			visit_cells(part, visit);
		}
	else
		visit(cell);
}

static void
visit_elements(Region *region, size_t first, Visitor *visit)
{
	for (size_t i = first; i < region->count; i++)
		visit_cells((Cell){.node = region->element,
						   .region = region,
						   .offset = i * (size_t) region->element->shape.size,
						   .index = (int64_t) i,
						   .is_in_array = i > 0},
					visit);
}

static uint64_t
random_bits(void)
{
	static uint64_t state = 1;

	state = state * 6364136223846793005U + 1442695040888963407U;
	return state >> 11;
}

/* The copies of an array lie at the same offset in the two arenas after the first. */
static char *
new_array(Cell pointer)
{
	size_t range = pointer.is_in_array ? ROW_RANGE : ARRAY_RANGE;
	char *start = arena + arena_used + page_size + STAGGER(region_count);

	require_room(arena_used + range <= ARENA_SIZE);
	arena_used += range;
	regions[region_count++] = (Region){.element = pointer.node->parts,
									   .live = {start, start},
									   .initial = start + ARENA_SIZE,
									   .expected = start + 2 * ARENA_SIZE,
									   .range = range - 3 * page_size,
									   .variable = pointer.region->variable,
									   .row = pointer.is_in_array ? pointer.index : -1};
	return start;
}

/* A heavy diagonal keeps factorizations from ending in NaN, which would compare nothing. */
static double
random_real(Cell cell)
{
	int64_t length = cell.node->shape.row_length;
	bool is_diagonal = cell.region->row >= 0 ? cell.index == cell.region->row
											 : length > 0 && cell.index % (length + 1) == 0;

	return 0.5 + (double) random_bits() * 0x1p-53 + (is_diagonal ? 2 * (double) length : 0);
}

static void
store_integer(char *at, int64_t size, int64_t value)
{
	if (size == 1)
		*(int8_t *) at = (int8_t) value;
	else if (size == 2)
		*(int16_t *) at = (int16_t) value;
	else if (size == 4)
		*(int32_t *) at = (int32_t) value;
	else
		*(int64_t *) at = value;
}

static void
fill_cell(Cell cell)
{
	const QdLayout *shape = &cell.node->shape;
	char *at = cell.region->initial + cell.offset;

	if (shape->is_kept)
		return;
	if (shape->kind == QD_LAYOUT_POINTER)
		*(char **) at = shape->part_count > 0 ? new_array(cell) : NULL;
	else if (shape->kind == QD_LAYOUT_FLOATING && shape->size == sizeof(float))
		*(float *) at = (float) random_real(cell);
	else if (shape->kind == QD_LAYOUT_FLOATING)
		*(double *) at = random_real(cell);
	else if (shape->given_count > 0)
		store_integer(at, shape->size,
					  cell.index < shape->given_count ? cell.node->given[cell.index] : 0);
	else
		store_integer(at, shape->size,
					  shape->least + (int64_t) (random_bits() % (uint64_t) shape->choices));
}

/* The array whose range starts last before the address, or NULL. */
static Region *
array_at(const char *address)
{
	size_t low = variable_count;

	for (size_t high = region_count; low < high;)
	{
		size_t middle = (low + high) / 2;

		if (regions[middle].live[SERIAL] <= address)
			low = middle + 1;
		else
			high = middle;
	}
	if (low == variable_count || address >= regions[low - 1].live[SERIAL] + regions[low - 1].range)
		return NULL;
	return &regions[low - 1];
}

/* Fills an array up to the page of the fault. Any other fault is the function's own. */
static void
handle_fault(int number, siginfo_t *fault, void *context)
{
	char *address = fault->si_addr;
	Region *region = array_at(address);

	(void) context;
	if (!region)
	{
		signal(number, SIG_DFL);
		return;
	}

	char *start = region->live[SERIAL];
	char *page = start - (uintptr_t) start % page_size;
	char *end = address + page_size - (uintptr_t) address % page_size;
	size_t size = (size_t) region->element->shape.size;
	size_t old_count = region->count;
	size_t old_length = region->length;

	region->length = (size_t) (end - start);
	region->count = (region->length + size - 1) / size;
	comparison.bytes += (int64_t) (region->length - old_length);
	require_room(comparison.bytes < memory_limit &&
				 mprotect(page, (size_t) (end - page), PROT_READ | PROT_WRITE) == 0);
	visit_elements(region, old_count, fill_cell);
	memcpy(start + old_length, region->initial + old_length, region->length - old_length);
}

static void
load_version(int version, const char *path)
{
	void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);

	if (!library)
	{
		fprintf(stderr, "%s\n", dlerror());
		exit(EXIT_FAILURE);
	}
	calls[version] = (void (*)(void **)) dlsym(library, "qdet_call");
	((void (*)(void **)) dlsym(library, "qdet_locate"))(variables[version]);
}

/* A variable that no library has located is an argument, or the result. */
static void
read_variables(void)
{
	static Node nodes[MAX_VARIABLES];
	FILE *file = fopen("shapes", "rb");

	for (size_t i = 0; file && i < MAX_VARIABLES && read_node(file, &nodes[i]); i++)
	{
		size_t size = (size_t) nodes[i].shape.size;

		if (!variables[SERIAL][i])
			variables[SERIAL][i] = variables[PARALLEL][i] = allocate(size, 1);
		regions[region_count++] = (Region){.element = &nodes[i],
										   .live = {variables[SERIAL][i], variables[PARALLEL][i]},
										   .initial = allocate(size, 1),
										   .expected = allocate(size, 1),
										   .count = 1,
										   .length = size,
										   .variable = (int64_t) i,
										   .row = -1};
		memcpy(regions[i].initial, variables[SERIAL][i], size);
	}
	variable_count = region_count;
	for (size_t i = 0; i < variable_count; i++)
		visit_elements(&regions[i], 0, fill_cell);
}

/* The versions are compiled to call this in place of exit. */
void qdet_exit(int status);

void
qdet_exit(int status)
{
	(void) status;
	longjmp(on_exit_call, 1);
}

/* Returns the seconds that it took. What it prints goes to the file. */
static double
run(int version, const char *printed)
{
	for (size_t i = 0; i < region_count; i++)
		if (memcmp(regions[i].live[version], regions[i].initial, regions[i].length) != 0)
			memcpy(regions[i].live[version], regions[i].initial, regions[i].length);
	require_room(freopen(printed, "w", stdout));
	srand(1); /* NOLINT(cert-msc32-c,cert-msc51-cpp) */
	srand48(1);

	double start = omp_get_wtime();

	if (setjmp(on_exit_call) == 0)
		calls[version](variables[version]);
	fflush(stdout);
	return omp_get_wtime() - start;
}

/* Both versions run equally often, since a function may have static state. */
static void
time_version(int version, const char *printed)
{
	run(version, printed);
	signal(SIGSEGV, SIG_DFL);
	omp_set_num_threads(comparison.threads);
	comparison.seconds[version] = INFINITY;
	for (int i = 0; i < TIMED_RUNS; i++)
		comparison.seconds[version] = fmin(comparison.seconds[version], run(version, printed));
}

static double
real_at(const char *at, int64_t size)
{
	return size == sizeof(float) ? *(const float *) at : *(const double *) at;
}

static void
note_difference(Cell cell, double error, double rounding)
{
	comparison.different++;
	comparison.beyond_rounding += !(error <= rounding);
	if (!(error < comparison.greatest_error))
	{
		comparison.greatest_error = isnan(error) ? INFINITY : error;
		comparison.variable = cell.region->variable;
	}
}

static void
compare_cell(Cell cell)
{
	const QdLayout *shape = &cell.node->shape;
	size_t size = (size_t) shape->size;

	if (cell.offset + size > cell.region->length)
		return;

	const char *expected = cell.region->expected + cell.offset;
	const char *actual = cell.region->live[PARALLEL] + cell.offset;
	bool is_written = memcmp(expected, cell.region->initial + cell.offset, size) != 0;
	bool is_equal = memcmp(expected, actual, size) == 0;

	if (shape->kind == QD_LAYOUT_POINTER && !array_at(*(char *const *) expected))
		comparison.unfollowed += is_written && *(char *const *) expected;
	else if (shape->kind == QD_LAYOUT_FLOATING)
	{
		double a = real_at(expected, shape->size);
		double b = real_at(actual, shape->size);

		comparison.written += is_written;
		comparison.not_finite += is_written && !isfinite(a);
		if (!is_equal && !(isnan(a) && isnan(b)))
			note_difference(cell, fabs(a - b) / fmax(fabs(a), 1),
							size == sizeof(float) ? 1e-3 : 1e-9);
	}
	else
	{
		comparison.written += is_written;
		if (!is_equal)
			note_difference(cell, INFINITY, 0);
	}
}

/* The arguments are the folder, the most megabytes of data, and the most seconds or 0. */
int
main(int argc, char **argv)
{
	if (argc != 4 || chdir(argv[1]) != 0)
		return EXIT_FAILURE;
	report_file = open("comparison", O_WRONLY | O_CREAT | O_TRUNC, 0600);
	report(QD_NOT_STARTED);
	memory_limit = strtoll(argv[2], NULL, 10) << 20;
	alarm((unsigned) strtol(argv[3], NULL, 10));
	page_size = (size_t) sysconf(_SC_PAGESIZE);
	arena = reserve(3 * ARENA_SIZE, PROT_NONE);
	require_room(mprotect(arena + ARENA_SIZE, 2 * ARENA_SIZE, PROT_READ | PROT_WRITE) == 0);
	regions = reserve((MAX_REGIONS + MAX_VARIABLES) * sizeof(Region), PROT_READ | PROT_WRITE);
	load_version(SERIAL, "./serial.so");
	load_version(PARALLEL, "./parallel.so");
	read_variables();

	/* The source may have pragmas of its own, and the handler is for one thread. */
	comparison.threads = omp_get_max_threads();
	omp_set_num_threads(1);
	sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = handle_fault, .sa_flags = SA_SIGINFO},
			  NULL);
	report(QD_IN_SERIAL);
	time_version(SERIAL, "serial.txt");
	for (size_t i = 0; i < region_count; i++)
		memcpy(regions[i].expected, regions[i].live[SERIAL], regions[i].length);

	report(QD_IN_PARALLEL);
	time_version(PARALLEL, "parallel.txt");
	for (size_t i = 0; i < region_count; i++)
		visit_elements(&regions[i], 0, compare_cell);
	report(QD_COMPARED);
	return EXIT_SUCCESS;
}
