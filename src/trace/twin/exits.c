/*
 * How a loop ends. Its iterations can be shared out only if their number is known at its start: it
 * has one test, which every iteration passes, of counters and of what stays as it is.
 */
#include "trace/twin/parts.h"

#define MOST_STEPS 400
#define MOST_DOOMED_BLOCKS 64

typedef struct Inquiry
{
	QdTwin *twin;
	QdIrLoop *loop;
	int steps;
} Inquiry;

static bool is_foreseeable(Inquiry *inquiry, LLVMValueRef value, bool is_address);

static bool
is_foreseeable_branch(Inquiry *inquiry, const QdIrBlock *block, bool is_address)
{
	LLVMValueRef end = LLVMGetBasicBlockTerminator(block->ref);

	if (LLVMIsASwitchInst(end))
		return is_foreseeable(inquiry, LLVMGetOperand(end, 0), is_address);
	return !LLVMIsABranchInst(end) || !LLVMIsConditional(end) ||
		   is_foreseeable(inquiry, LLVMGetCondition(end), is_address);
}

/* As in "i < n && i < m": the values, and the branches that choose between them. */
static bool
is_foreseeable_choice(Inquiry *inquiry, LLVMValueRef phi, const QdIrBlock *join, bool is_address)
{
	for (size_t i = 0; i < join->predecessors.count; i++)
	{
		const QdIrBlock *block = join->predecessors.items[i];

		if (!is_foreseeable(inquiry, qd_incoming_from(phi, block->ref), is_address))
			return false;
		for (; block != join->dominator; block = block->dominator)
			if (!is_foreseeable_branch(inquiry, block, is_address))
				return false;
	}
	return is_foreseeable_branch(inquiry, join->dominator, is_address);
}

/* One that is no counter, as in "s *= 2", is a dependence of its own. */
static bool
is_foreseeable_register(Inquiry *inquiry, LLVMValueRef phi)
{
	QdIrLoop *loop = inquiry->loop;

	if (qd_has_value(&loop->tested, phi))
		return true;
	qd_push(&loop->tested, phi);
	return qd_has_value(&loop->counters, phi) ||
		   is_foreseeable(inquiry, qd_incoming_from(phi, loop->latch->ref), false);
}

/* As in "i < size()". The run checks that the result stays the same. */
static bool
may_be_bound(LLVMValueRef value)
{
	LLVMTypeRef type = LLVMTypeOf(value);

	return qd_is_call(value) && qd_know_callee(value).kind == QD_CALLEE_UNKNOWN &&
		   (qd_is_ir_pointer(value) ||
			(LLVMGetTypeKind(type) == LLVMIntegerTypeKind && LLVMGetIntTypeWidth(type) > 8 &&
			 LLVMGetIntTypeWidth(type) <= 64));
}

/* Whether it is computed from counters and fixed places. The run checks that those stay so. */
static bool
is_foreseeable(Inquiry *inquiry, LLVMValueRef value, bool is_address)
{
	const QdIrBlock *block = qd_block_of(&inquiry->twin->forest, value);
	bool reads = LLVMIsALoadInst(value) ||
				 (qd_is_call(value) && qd_know_callee(value).kind == QD_CALLEE_READS);

	if (!qd_loop_holds(inquiry->loop, block))
		return true;
	if (++inquiry->steps > MOST_STEPS || block->loop != inquiry->loop)
		return false;
	if (LLVMIsAPHINode(value))
		return qd_is_header(block) ? !is_address && is_foreseeable_register(inquiry, value)
								   : is_foreseeable_choice(inquiry, value, block, is_address);
	if (may_be_bound(value))
	{
		QdAccessNote *note = qd_access_note(inquiry->twin, value);

		note->is_bound = true;
		note->loop = inquiry->loop;
		is_address = true;
	}
	else if (reads)
	{
		QdAccessNote *note = qd_access_note(inquiry->twin, value);

		note->flags |= is_address ? QD_SITE_ANCHORS : QD_SITE_BOUNDS;
		note->loop = inquiry->loop;
	}
	else if (!qd_is_pure(value))
		return false;
	for (int i = 0; i < LLVMGetNumOperands(value); i++)
		if (!is_foreseeable(inquiry, LLVMGetOperand(value, i), is_address || reads))
			return false;
	return true;
}

/* As the default of the switch by which clang leaves a scope does. */
static bool
leads_nowhere(const QdIrBlock *block)
{
	LLVMValueRef start = block->start;

	if (LLVMIsABranchInst(start) && !LLVMIsConditional(start))
		start = LLVMGetFirstInstruction(LLVMGetSuccessor(start, 0));
	return LLVMIsAUnreachableInst(start) != NULL;
}

/* Whether all ways from the block end the program or throw, before they join any other. */
static bool
is_doomed(QdTwin *twin, const QdIrBlock *first, const QdIrBlock *block, int *blocks)
{
	LLVMValueRef end = LLVMGetBasicBlockTerminator(block->ref);

	if (leads_nowhere(block))
		return true;
	if (++*blocks > MOST_DOOMED_BLOCKS || !qd_dominates(first, block) || LLVMIsAReturnInst(end))
		return false;
	for (unsigned i = 0; i < (LLVMIsAInvokeInst(end) ? 1 : LLVMGetNumSuccessors(end)); i++)
		if (!is_doomed(twin, first, qd_ir_block(&twin->forest, LLVMGetSuccessor(end, i)), blocks))
			return false;
	return true;
}

QdIrBlock *
qd_exit_target(QdTwin *twin, const QdIrLoop *loop, const QdIrBlock *block, unsigned successor)
{
	LLVMValueRef end = LLVMGetBasicBlockTerminator(block->ref);
	QdIrBlock *target = qd_ir_block(&twin->forest, LLVMGetSuccessor(end, successor));

	return qd_loop_holds(loop, target) || (LLVMIsAInvokeInst(end) && successor == 1) ? NULL
																					 : target;
}

/* The first branch out of it that all iterations pass. One to an abort is the last resort. */
static QdIrBlock *
find_test(QdTwin *twin, const QdIrLoop *loop)
{
	QdIrBlock *test = NULL;

	for (QdIrBlock *block = loop->latch;; block = block->dominator)
	{
		LLVMValueRef end = LLVMGetBasicBlockTerminator(block->ref);

		for (unsigned i = 0;
			 block->loop == loop && LLVMIsABranchInst(end) && i < LLVMGetNumSuccessors(end); i++)
		{
			const QdIrBlock *target = qd_exit_target(twin, loop, block, i);

			if (target && (!test || qd_user_line_of(end).line == loop->line.line ||
						   !is_doomed(twin, target, target, &(int){0})))
				test = block;
		}
		if (block == loop->header)
			return test;
	}
}

/* The switch by which clang leaves a scope has no line, but the jumps to it have. */
QdUserLine
qd_line_of_exit(const QdIrBlock *block, const QdIrBlock *target)
{
	QdUserLine line = qd_user_line_of(LLVMGetBasicBlockTerminator(block->ref));

	if (line.line)
		return line;
	for (size_t i = 0; i < block->predecessors.count && !line.line; i++)
		line = qd_user_line_of(LLVMGetBasicBlockTerminator(block->predecessors.items[i]->ref));
	return line.line ? line : qd_user_line_of(target->start);
}

/* Whether the block passes on an exception that its handlers do not take. */
static bool
sorts_exceptions(const QdIrBlock *block)
{
	QD_EACH_IN_BLOCK(instruction, block->ref)
		if (qd_calls_prefix(instruction, "llvm.eh.typeid.for"))
			return true;
	return false;
}

/* Whether a switch can go to this successor, when its condition is this value. */
static bool
may_choose(LLVMValueRef end, unsigned successor, LLVMValueRef value, int *steps)
{
	if (LLVMIsAConstantInt(value))
	{
		/* Each case is a value and a successor, after the condition and the default. */
		for (unsigned i = 1; i < LLVMGetNumSuccessors(end); i++)
			if (LLVMGetOperand(end, 2 * i) == value)
				return successor == i;
		return successor == 0;
	}
	if (!LLVMIsAPHINode(value) || ++*steps > MOST_STEPS)
		return true;
	for (unsigned i = 0; i < LLVMCountIncoming(value); i++)
		if (may_choose(end, successor, LLVMGetIncomingValue(value, i), steps))
			return true;
	return false;
}

/* For a goto that is still to find its label, clang adds a way out of every scope around it. */
static bool
is_never_taken(const QdIrBlock *block, unsigned successor)
{
	LLVMValueRef end = LLVMGetBasicBlockTerminator(block->ref);

	return LLVMIsASwitchInst(end) && !may_choose(end, successor, LLVMGetOperand(end, 0), &(int){0});
}

static void
add_other_exits(QdTwin *twin, const QdIrLoop *loop, const QdIrBlock *block)
{
	for (unsigned i = 0; i < LLVMGetNumSuccessors(LLVMGetBasicBlockTerminator(block->ref)); i++)
	{
		const QdIrBlock *target = qd_exit_target(twin, loop, block, i);

		if (!target || leads_nowhere(target) || sorts_exceptions(block) || is_never_taken(block, i))
			continue;

		QdUserLine line = qd_line_of_exit(block, target);
		bool stops = is_doomed(twin, target, target, &(int){0});
		LLVMMetadataRef location =
			LLVMInstructionGetDebugLoc(LLVMGetBasicBlockTerminator(block->ref));

		/* Eigen and the STL check every index. */
		if (stops && location && qd_is_system_header(LLVMDILocationGetScope(location)))
			continue;
		qd_add_site(twin, qd_new_site(twin, stops ? QD_SITE_STOP : QD_SITE_OTHER_EXIT,
									  line.line ? line : loop->line, loop));
	}
}

/* Whether the test comes before all else that an iteration does. */
static bool
tests_first(const QdIrLoop *loop)
{
	bool does_more = false;

	for (const QdIrBlock *block = loop->latch; block != loop->test; block = block->dominator)
		QD_EACH_IN_BLOCK(instruction, block->ref)
			does_more |=
				!LLVMIsATerminatorInst(instruction) && !LLVMIsADbgInfoIntrinsic(instruction);
	for (const QdIrBlock *block = loop->test; does_more; block = block->dominator)
	{
		QD_EACH_IN_BLOCK(instruction, block->ref)
			if (LLVMIsAStoreInst(instruction) || block->loop != loop)
				return false;
		if (block == loop->header)
			break;
	}
	return does_more;
}

void
qd_find_exits(QdTwin *twin, QdIrLoop *loop)
{
	loop->test = find_test(twin, loop);
	for (size_t i = 0; i < loop->blocks.count; i++)
		if (loop->blocks.items[i] != loop->test)
			add_other_exits(twin, loop, loop->blocks.items[i]);
	if (!loop->test)
		return;
	loop->tests_first = tests_first(loop);
	if (!is_foreseeable_branch(&(Inquiry){.twin = twin, .loop = loop}, loop->test, false))
	{
		QdUserLine line = qd_user_line_of(LLVMGetBasicBlockTerminator(loop->test->ref));

		qd_add_site(twin,
					qd_new_site(twin, QD_SITE_TEST_OF_DATA, line.line ? line : loop->line, loop));
	}
}
