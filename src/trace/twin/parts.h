/* What the parts that make a twin share. They learn all of a function before any hook is added. */
#ifndef QD_TWIN_PARTS_H
#define QD_TWIN_PARTS_H

#include "core/loops/verdict.h"
#include "trace/dependences/sites.h"
#include "trace/twin/forest.h"

/* Metadata on the branch that heads a loop which flang has made of array syntax. */
#define QD_MADE_LOOP "qdet.made"

/* Bits for each function with a body. */
typedef enum QdTwinTrait
{
	QD_HAS_TWIN = 1 << 0,
	QD_IS_FINAL = 1 << 1, /* the linker cannot put another in its place */
} QdTwinTrait;

/* The copy of a module, whose functions become the twins. */
typedef struct QdTwins
{
	LLVMModuleRef module;
	LLVMContextRef context;
	LLVMTargetDataRef layout;
	LLVMBuilderRef builder;
	LLVMTypeRef int32, int64;
	bool is_fortran;
	QdValueNumbers traits;

	QD_VECTOR(QdLoopSite) sites;
	QdStringSet text_set;
	QD_VECTOR(uint32_t) text_starts;
	QdBuffer texts;
	LLVMValueRef first_site; /* the variable for what the runtime numbers it */
} QdTwins;

/* A variable of the source that a register holds, or is the address of. */
typedef struct QdSourceName
{
	LLVMMetadataRef variable;
	bool is_address;
	bool is_inlined;
} QdSourceName;

/* What is known of a load, a store or a call beyond its operands. */
typedef struct QdAccessNote
{
	QdUpdate update;             /* of a load that begins one */
	bool is_silent;              /* another access stands for it */
	bool is_bound;               /* a call that must give the loop's test the same each time */
	const QdIrLoop *read_before; /* the loop for all of which one read stands, or NULL */
	uint32_t flags;              /* QdLoopSiteFlags, in the next */
	const QdIrLoop *loop;
} QdAccessNote;

/* A register of a loop's header that needs hooks: a counter to check, or one with no known role. */
typedef struct QdHandover
{
	QdIrLoop *loop;
	LLVMValueRef phi;
	uint32_t counter; /* its site's position plus 1; or 0 */

	/* The phis that may hold its value, itself first, and for each the site that replaced it. */
	QdIrValues copies;
	QdIrValues writers;
	QdIrValues readers;
	LLVMValueRef later_reader;        /* outside the loop, or NULL */
	LLVMValueRef later_reader_of_old; /* one that does not take the value that is handed on */
	LLVMValueRef slot;                /* memory that stands for it */
} QdHandover;

typedef struct QdTwin
{
	QdTwins *all;
	LLVMValueRef function;
	QdForest forest;
	QdIrValues instructions; /* that can be reached, each after those that it uses, but for phis */

	QdValueNumbers name_numbers;
	QD_VECTOR(QdSourceName) names;
	QdValueNumbers note_numbers;
	QD_VECTOR(QdAccessNote) notes;
	QD_VECTOR(QdHandover) handovers;

	LLVMValueRef first_site;
	LLVMValueRef outer_depth; /* of the loops that were running at its call */
} QdTwin;

/* prepare.c */
void qd_prepare_twins(QdTwins *all);

/* sites.c. A new site has the line, and belongs to the loop, which may be NULL. */
QdLoopSite qd_new_site(QdTwin *twin, QdLoopSiteKind kind, QdUserLine line, const QdIrLoop *loop);
uint32_t qd_site_text(QdTwins *all, const char *text);

/* Returns its position plus 1, which the next turns into the runtime's number. */
uint32_t qd_add_site(QdTwin *twin, QdLoopSite site);
LLVMValueRef qd_site_number(QdTwin *twin, uint32_t site);

/* Adds the table, and a constructor that hands it to the runtime. */
void qd_add_site_table(QdTwins *all);

/* hooks.c */
LLVMAttributeRef qd_flag_attribute(QdTwins *all, const char *name);

/* The next ones add code before this instruction. */
void qd_hook_before(QdTwin *twin, LLVMValueRef instruction);
LLVMValueRef qd_call_hook(QdTwin *twin, const char *name, unsigned count, LLVMValueRef *arguments);
LLVMValueRef qd_as_word(QdTwin *twin, LLVMValueRef value);
LLVMValueRef qd_hook_variable(QdTwin *twin, const char *name, LLVMTypeRef type);

/* At the start of the function, for the next. */
void qd_ask_for_depth(QdTwin *twin);

/* The number of the loops that are running in a block of this loop, which may be NULL. */
LLVMValueRef qd_running_depth(QdTwin *twin, const QdIrLoop *loop);

/* An access by a new site. The size is an integer of any type. */
void qd_hook_access(QdTwin *twin, LLVMValueRef address, LLVMValueRef size, QdLoopSite site);

#define QD_HOOK(twin, name, ...)                                                                   \
	qd_call_hook(twin, "qd_loops_" #name,                                                          \
				 sizeof((LLVMValueRef[]){__VA_ARGS__}) / sizeof(LLVMValueRef),                     \
				 (LLVMValueRef[]){__VA_ARGS__})

/* names.c */
void qd_collect_names(QdTwin *twin);

/* False if the call says nothing of a variable of the user's. */
bool qd_read_source_name(QdTwin *twin, LLVMValueRef call, LLVMValueRef *value, QdSourceName *name);
const char *qd_source_name(QdTwin *twin, LLVMMetadataRef variable);

/* That of the variable in a register, or "". */
const char *qd_register_name(QdTwin *twin, LLVMValueRef value);

/* The note that the variable of a header's phi gets this value, on the way to the block; or NULL.
 */
LLVMValueRef qd_assignment_of(QdTwin *twin, LLVMValueRef phi, LLVMValueRef value,
							  const QdIrBlock *block);

/* Sites with the name, the owner and the flags of a variable in a register, and of memory. */
QdLoopSite qd_register_site(QdTwin *twin, QdLoopSiteKind kind, const char *name, QdUserLine line,
							const QdIrLoop *loop);
QdLoopSite qd_memory_site(QdTwin *twin, QdLoopSiteKind kind, LLVMValueRef address,
						  LLVMValueRef instruction);

/* For the elements of the array that a descriptor of Fortran's describes. */
QdLoopSite qd_array_site(QdTwin *twin, QdLoopSiteKind kind, LLVMValueRef descriptor,
						 LLVMValueRef call);

/* sameness.c */
bool qd_may_write(LLVMValueRef instruction);
bool qd_may_change(const QdTwin *twin, LLVMValueRef instruction, LLVMValueRef load);

/* Whether it is computed from its operands alone. */
bool qd_is_pure(LLVMValueRef instruction);
bool qd_is_same_value(QdTwin *twin, LLVMValueRef a, LLVMValueRef b);

/* Whether it is the same in all iterations, at least if the memory that it loads is. */
bool qd_is_invariant(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef value, bool may_load);

/* updates.c: by what the loop updates the register of its header, if it does nothing else. */
QdUpdate qd_register_update(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef phi);
void qd_note_memory_update(QdTwin *twin, LLVMValueRef load);

/* scalars.c */
void qd_find_counters(QdTwin *twin, QdIrLoop *loop);
void qd_give_roles(QdTwin *twin, QdIrLoop *loop);
void qd_note_memory_counter(QdTwin *twin, LLVMValueRef store);

/* Whether the value is a sum that has a part for which the test holds. */
bool qd_is_sum_with(LLVMValueRef value, bool (*test)(LLVMValueRef part, const void *context),
					const void *context);

/* handovers.c. The first adds nothing to the code. */
void qd_follow_handover(QdTwin *twin, QdIrLoop *loop, LLVMValueRef phi);
void qd_begin_handovers(QdTwin *twin);
void qd_hook_handover_reads(QdTwin *twin);

/* These add code where qd_hook_before has chosen. */
void qd_hook_handovers_in(QdTwin *twin, const QdIrLoop *loop);
void qd_hook_handovers_on(QdTwin *twin, const QdIrLoop *loop, const QdIrBlock *from);
void qd_hook_handovers_out(QdTwin *twin, const QdIrLoop *loop);

/* exits.c */
void qd_find_exits(QdTwin *twin, QdIrLoop *loop);

/* Where a successor of a block leaves the loop to, other than by an exception; or NULL. */
QdIrBlock *qd_exit_target(QdTwin *twin, const QdIrLoop *loop, const QdIrBlock *block,
						  unsigned successor);
QdUserLine qd_line_of_exit(const QdIrBlock *block, const QdIrBlock *target);

/* accesses.c. A note is added if it is new, and may move at the next. */
QdAccessNote *qd_access_note(QdTwin *twin, LLVMValueRef access);
void qd_note_repeated_reads(QdTwin *twin);
void qd_hook_accesses(QdTwin *twin);

/* The bytes of a variable on the stack or of a global one; 0 if its declaration does not say. */
LLVMValueRef qd_variable_size(QdTwin *twin, LLVMValueRef variable);

/* A site with all that is noted of the instruction. */
QdLoopSite qd_noted_site(QdTwin *twin, QdLoopSiteKind kind, LLVMValueRef address,
						 LLVMValueRef instruction);

/* calls.c */
bool qd_returns_twice(LLVMValueRef instruction);
void qd_hook_call(QdTwin *twin, LLVMValueRef call);

/* libraries.c */
typedef enum QdCalleeKind
{
	QD_CALLEE_UNKNOWN,
	QD_CALLEE_PURE,
	QD_CALLEE_READS, /* and writes nothing */
	QD_CALLEE_TAME,  /* it does only what its arguments say */
	QD_CALLEE_ALLOCATES,
	QD_CALLEE_PRINTS,
	QD_CALLEE_SCANS,
	QD_CALLEE_DRAWS,
	QD_CALLEE_STOPS
} QdCalleeKind;

typedef struct QdCallee
{
	QdCalleeKind kind;
	const char *arguments; /* a letter for each of the first, as libraries.c lists them */
} QdCallee;

/* A function with a body is unknown. */
QdCallee qd_know_callee(LLVMValueRef call);

/* events.c: does all this to a function. */
void qd_watch_twin(QdTwins *all, LLVMValueRef function);

#endif
