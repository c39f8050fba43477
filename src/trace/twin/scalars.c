/*
 * The roles of a loop's variables that are in registers. What an iteration hands to the next is a
 * phi of the header: a counter, a reduction, or else left to the run to show (handovers.c). A
 * variable that is set in the loop and has no such phi is private.
 */
#include "trace/twin/parts.h"

#define MOST_STEPS 64

/* What an iteration adds to a counter. */
typedef struct Stride
{
	int64_t constant;
	bool is_constant;
	bool needs_check; /* it comes from memory or from an inner loop, so only the run can tell */
} Stride;

static bool
add_term(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef term, int sign, Stride *stride)
{
	if (LLVMIsAConstantInt(term) && LLVMGetIntTypeWidth(LLVMTypeOf(term)) <= 64)
		stride->constant += sign * (int64_t) (int32_t) LLVMConstIntGetSExtValue(term);
	stride->is_constant &=
		LLVMIsAConstantInt(term) && LLVMGetIntTypeWidth(LLVMTypeOf(term)) <= 64 &&
		LLVMConstIntGetSExtValue(term) == (int32_t) LLVMConstIntGetSExtValue(term);
	stride->needs_check |= !qd_is_invariant(twin, loop, term, false);
	return qd_is_invariant(twin, loop, term, true);
}

/* The operand that an addition of something invariant has moved; or NULL. */
static LLVMValueRef
before_addition(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef value, LLVMValueRef start,
				Stride *stride)
{
	LLVMTargetDataRef layout = twin->all->layout;
	int moved = 0;

	switch (qd_opcode_of(value))
	{
		case LLVMAdd:
			moved = LLVMGetOperand(value, 0) != start &&
					qd_is_invariant(twin, loop, LLVMGetOperand(value, 0), true) &&
					!LLVMIsAConstantInt(LLVMGetOperand(value, 1));
			return add_term(twin, loop, LLVMGetOperand(value, !moved), 1, stride)
					   ? LLVMGetOperand(value, moved)
					   : NULL;
		case LLVMSub:
			return add_term(twin, loop, LLVMGetOperand(value, 1), -1, stride)
					   ? LLVMGetOperand(value, 0)
					   : NULL;
		case LLVMGetElementPtr:
			return LLVMGetNumOperands(value) == 2 &&
						   add_term(twin, loop, LLVMGetOperand(value, 1), 1, stride)
					   ? LLVMGetOperand(value, 0)
					   : NULL;
		case LLVMSExt:
		case LLVMZExt:
		case LLVMTrunc:
			return LLVMSizeOfTypeInBits(layout, LLVMTypeOf(value)) >=
						   LLVMSizeOfTypeInBits(layout, LLVMTypeOf(start))
					   ? LLVMGetOperand(value, 0)
					   : NULL;
		default:
			return NULL;
	}
}

/* Whether the value is the start plus what is invariant in the loop, on every way through it. */
static bool
strides_from(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef value, LLVMValueRef start,
			 Stride *stride)
{
	for (int steps = 0; value != start; steps++)
	{
		const QdIrBlock *block = value ? qd_block_of(&twin->forest, value) : NULL;

		if (steps == MOST_STEPS || !qd_loop_holds(loop, block))
			return false;
		if (!LLVMIsAPHINode(value))
		{
			value = before_addition(twin, loop, value, start, stride);
			continue;
		}

		const QdIrLoop *inner = block->loop;

		if (LLVMCountIncoming(value) == 1)
		{
			value = LLVMGetIncomingValue(value, 0);
			continue;
		}
		if (!qd_is_header(block) || !inner->preheader || !LLVMIsAPHINode(start) ||
			qd_loop_holds(inner, qd_block_of(&twin->forest, start)) ||
			!strides_from(twin, loop, qd_incoming_from(value, inner->latch->ref), value, stride))
			return false;
		*stride = (Stride){.needs_check = true};
		value = qd_incoming_from(value, inner->preheader->ref);
	}
	return true;
}

static bool
is_counter(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef phi, Stride *stride)
{
	*stride = (Stride){.is_constant = true};
	return LLVMGetTypeKind(LLVMTypeOf(phi)) != LLVMVectorTypeKind &&
		   strides_from(twin, loop, qd_incoming_from(phi, loop->latch->ref), phi, stride);
}

void
qd_find_counters(QdTwin *twin, QdIrLoop *loop)
{
	for (LLVMValueRef phi = LLVMGetFirstInstruction(loop->header->ref); LLVMIsAPHINode(phi);
		 phi = LLVMGetNextInstruction(phi))
		if (is_counter(twin, loop, phi, &(Stride){0}))
			qd_push(&loop->counters, phi);
}

/* A DO loop tests a count that has no name. Its own variable is the one that it steps last. */
static LLVMValueRef
do_counter(QdTwin *twin, const QdIrLoop *loop)
{
	LLVMValueRef last = NULL;

	if (!twin->all->is_fortran || loop->tested.count != 1 ||
		*qd_register_name(twin, loop->tested.items[0]))
		return NULL;
	QD_EACH_IN_BLOCK(instruction, loop->latch->ref)
		for (size_t i = 0; i < loop->counters.count; i++)
			if (loop->counters.items[i] != loop->tested.items[0] &&
				qd_incoming_from(loop->counters.items[i], loop->latch->ref) == instruction)
				last = loop->counters.items[i];
	return last;
}

/* The line of an operation on the way from the phi to the value that it gets. */
static QdUserLine
line_of_update(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef phi)
{
	for (int steps = 0; phi && steps < MOST_STEPS; steps++)
	{
		LLVMValueRef next = NULL;

		QD_EACH_USE_OF(use, phi)
		{
			LLVMValueRef user = LLVMGetUser(use);

			if (!qd_loop_holds(loop, qd_block_of(&twin->forest, user)))
				continue;
			if (!LLVMIsAPHINode(user))
				return qd_user_line_of(user);
			next = user;
		}
		phi = next;
	}
	return loop->line;
}

/* A DO loop's variable is in memory if it is passed on. */
static void
name_do_variable(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef counter)
{
	QD_EACH_USE_OF(use, counter)
	{
		LLVMValueRef store = LLVMIsAStoreInst(LLVMGetUser(use));

		if (!store || qd_loop_holds(loop, qd_block_of(&twin->forest, store)))
			continue;

		QdLoopSite site =
			qd_memory_site(twin, QD_SITE_OWN_COUNTER, LLVMGetOperand(store, 1), store);

		site.loop = loop->site;
		qd_add_site(twin, site);
	}
}

static void
add_counter(QdTwin *twin, QdIrLoop *loop, LLVMValueRef phi, Stride stride)
{
	QdLoopSite site = qd_register_site(twin, QD_SITE_COUNTER, qd_register_name(twin, phi),
									   line_of_update(twin, loop, phi), loop);
	bool is_own = qd_has_value(&loop->tested, phi) || phi == do_counter(twin, loop);

	if (phi == do_counter(twin, loop))
		name_do_variable(twin, loop, phi);
	if (stride.is_constant && stride.constant == (int32_t) stride.constant)
		site.step = (int32_t) stride.constant;
	if (!stride.needs_check)
	{
		if (!is_own && site.name && qd_incoming_from(phi, loop->latch->ref) != phi)
			qd_add_site(twin, site);
		return;
	}
	site.kind = is_own ? QD_SITE_OWN_COUNTER : QD_SITE_COUNTER;
	site.update = qd_register_update(twin, loop, phi);

	uint32_t counter = qd_add_site(twin, site);

	qd_push(&twin->handovers, (QdHandover){.loop = loop, .phi = phi, .counter = counter});
}

static void
give_role(QdTwin *twin, QdIrLoop *loop, LLVMValueRef phi)
{
	Stride stride;

	if (is_counter(twin, loop, phi, &stride))
	{
		add_counter(twin, loop, phi, stride);
		return;
	}

	QdLoopSite site = qd_register_site(twin, QD_SITE_REDUCTION, qd_register_name(twin, phi),
									   line_of_update(twin, loop, phi), loop);

	site.update = qd_register_update(twin, loop, phi);
	if (site.update != QD_NO_UPDATE)
		qd_add_site(twin, site);
	else
		qd_follow_handover(twin, loop, phi);
}

/* Those that are declared in the body need no clause, and are not listed. */
static void
add_private_variables(QdTwin *twin, const QdIrLoop *loop)
{
	QdValueNumbers listed = {0};

	for (int pass = 0; pass < 2; pass++)
		for (size_t i = 0; i < loop->blocks.count; i++)
			QD_EACH_IN_BLOCK(call, loop->blocks.items[i]->ref)
			{
				LLVMValueRef value;
				QdSourceName name;

				if (!qd_read_source_name(twin, call, &value, &name) || name.is_address ||
					name.is_inlined || LLVMDIVariableGetLine(name.variable) >= loop->line.line ||
					qd_number_of(&listed, name.variable))
					continue;

				/* The first pass rules out those that a phi stands for. */
				if (pass == 0 &&
					!(LLVMIsAPHINode(value) && qd_block_of(&twin->forest, value) == loop->header))
					continue;
				qd_give_number(&listed, name.variable, 1);
				if (pass == 1)
					qd_add_site(twin, qd_register_site(twin, QD_SITE_PRIVATE,
													   qd_source_name(twin, name.variable),
													   loop->line, loop));
			}
	qd_free_numbers(&listed);
}

void
qd_give_roles(QdTwin *twin, QdIrLoop *loop)
{
	for (LLVMValueRef phi = LLVMGetFirstInstruction(loop->header->ref); LLVMIsAPHINode(phi);
		 phi = LLVMGetNextInstruction(phi))
		give_role(twin, loop, phi);
	add_private_variables(twin, loop);
}

/* A counter may be in memory too: a global, a Fortran argument, or one whose address is taken. */
void
qd_note_memory_counter(QdTwin *twin, LLVMValueRef store)
{
	const QdIrBlock *block = qd_block_of(&twin->forest, store);
	const QdIrLoop *loop = block->loop;
	LLVMValueRef value = LLVMGetOperand(store, 0);
	LLVMValueRef address = LLVMGetOperand(store, 1);
	LLVMValueRef old = LLVMIsAInstruction(value) && LLVMGetNumOperands(value) == 2
						   ? LLVMGetOperand(value, 0)
						   : NULL;
	Stride stride = {0};

	if (!loop || !loop->site || !old || !LLVMIsALoadInst(old) ||
		qd_block_of(&twin->forest, old) != block || !qd_dominates(block, loop->latch) ||
		!qd_is_invariant(twin, loop, address, false) ||
		!qd_is_same_value(twin, address, LLVMGetOperand(old, 0)) ||
		!strides_from(twin, loop, value, old, &stride) || stride.needs_check)
		return;

	QdAccessNote *note = qd_access_note(twin, qd_access_note(twin, old)->update ? old : store);

	note->flags |= QD_SITE_STEPS;
	note->loop = loop;
}

bool
qd_is_sum_with(LLVMValueRef value, bool (*test)(LLVMValueRef part, const void *context),
			   const void *context)
{
	for (int steps = 0; steps < MOST_STEPS; steps++)
	{
		LLVMOpcode opcode = qd_opcode_of(value);
		bool adds = opcode == LLVMAdd || opcode == LLVMFAdd;

		if (!adds && opcode != LLVMSub && opcode != LLVMFSub)
			return false;
		if (test(LLVMGetOperand(value, 0), context) ||
			(adds && test(LLVMGetOperand(value, 1), context)))
			return true;
		value = LLVMGetOperand(value, 0);
	}
	return false;
}
