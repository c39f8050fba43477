/*
 * Hooks for a register that an iteration hands to the next, and whose role the code does not show.
 * A word of memory stands for it. That is read wherever the value from the header is used, and is
 * written at the end of each iteration that has replaced the value. In
 *
 *     t0 = phi(start, t2)                 writer0 = none
 *     if (c) t1 = x[i]
 *     t2 = phi(t0, t1)                    writer2 = phi(writer0, the site of t1)
 *     a[i] = t2                           if (writer2 is none) read
 *     back to the header                  if (writer2 is not) write, by that site
 *
 * so the run finds a dependence only if some iteration does use what an earlier one has left.
 */
#include "trace/twin/parts.h"

static void
add_once(QdIrValues *list, LLVMValueRef value)
{
	if (!qd_has_value(list, value))
		qd_push(list, value);
}

static LLVMValueRef
handed_on(const QdHandover *handover)
{
	return qd_incoming_from(handover->phi, handover->loop->latch->ref);
}

/* Where another phi of the header takes the value, it is read at the latch. */
static void
follow_use(QdTwin *twin, QdHandover *handover, LLVMValueRef copy, LLVMValueRef user)
{
	const QdIrBlock *block = qd_block_of(&twin->forest, user);

	if (!block || user == handover->phi)
		return;
	if (!qd_loop_holds(handover->loop, block))
	{
		handover->later_reader = user;
		if (copy != handed_on(handover))
			handover->later_reader_of_old = user;
	}
	else if (LLVMIsAPHINode(user) && block != handover->loop->header)
		add_once(&handover->copies, user);
	else
		add_once(&handover->readers, user);
}

void
qd_follow_handover(QdTwin *twin, QdIrLoop *loop, LLVMValueRef phi)
{
	QdHandover handover = {.loop = loop, .phi = phi};

	qd_push(&handover.copies, phi);
	for (size_t i = 0; i < handover.copies.count; i++)
		QD_EACH_USE_OF(use, handover.copies.items[i])
			follow_use(twin, &handover, handover.copies.items[i], LLVMGetUser(use));
	if (qd_loop_holds(loop, qd_block_of(&twin->forest, handed_on(&handover))))
		QD_EACH_USE_OF(use, handed_on(&handover))
			if (!qd_loop_holds(loop, qd_block_of(&twin->forest, LLVMGetUser(use))))
				handover.later_reader = LLVMGetUser(use);
	qd_push(&twin->handovers, handover);
}

static QdLoopSite
site_at(QdTwin *twin, const QdHandover *handover, QdLoopSiteKind kind, LLVMValueRef instruction)
{
	return qd_register_site(twin, kind, qd_register_name(twin, handover->phi),
							qd_user_line_of(instruction), handover->loop);
}

static bool
is_value(LLVMValueRef part, const void *value)
{
	return part == value;
}

/* The site that has given this value, which comes from that block; or 0 if none has. */
static LLVMValueRef
writer_of(QdTwin *twin, const QdHandover *handover, LLVMValueRef value, LLVMBasicBlockRef from)
{
	for (size_t i = 0; i < handover->copies.count; i++)
		if (handover->copies.items[i] == value)
			return handover->writers.items[i];

	LLVMValueRef at =
		qd_assignment_of(twin, handover->phi, value, qd_ir_block(&twin->forest, from));

	if (!at)
		at = qd_loop_holds(handover->loop, qd_block_of(&twin->forest, value)) &&
					 qd_user_line_of(value).line
				 ? value
				 : LLVMGetBasicBlockTerminator(from);

	QdLoopSite site = site_at(twin, handover, QD_SITE_WRITE, at);

	if (value == handed_on(handover) && qd_is_sum_with(value, is_value, handover->phi))
		site.flags |= QD_SITE_ADDS;
	return qd_site_number(twin, qd_add_site(twin, site));
}

static void
add_writers(QdTwin *twin, QdHandover *handover)
{
	QdTwins *all = twin->all;

	qd_hook_before(twin, LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(twin->function)));
	handover->slot = LLVMBuildAlloca(all->builder, all->int64, "");
	qd_push(&handover->writers, LLVMConstNull(all->int32));
	for (size_t i = 1; i < handover->copies.count; i++)
	{
		qd_hook_before(twin, handover->copies.items[i]);
		qd_push(&handover->writers, LLVMBuildPhi(all->builder, all->int32, ""));
	}
	for (size_t i = 1; i < handover->copies.count; i++)
		for (unsigned k = 0; k < LLVMCountIncoming(handover->copies.items[i]); k++)
		{
			LLVMBasicBlockRef from = LLVMGetIncomingBlock(handover->copies.items[i], k);

			qd_hook_before(twin, LLVMGetBasicBlockTerminator(from));

			LLVMValueRef writer =
				writer_of(twin, handover, LLVMGetIncomingValue(handover->copies.items[i], k), from);

			LLVMAddIncoming(handover->writers.items[i], &writer, &from, 1);
		}
}

void
qd_begin_handovers(QdTwin *twin)
{
	for (size_t i = 0; i < twin->handovers.count; i++)
		if (!twin->handovers.items[i].counter)
			add_writers(twin, &twin->handovers.items[i]);
}

static LLVMValueRef
word_size(QdTwin *twin)
{
	return LLVMConstInt(twin->all->int64, sizeof(uint64_t), false);
}

static void
hook_read(QdTwin *twin, const QdHandover *handover, LLVMValueRef reader, LLVMValueRef writer)
{
	LLVMBuilderRef builder = twin->all->builder;
	LLVMValueRef copying =
		LLVMIsAPHINode(reader)
			? qd_assignment_of(twin, reader, qd_incoming_from(reader, handover->loop->latch->ref),
							   handover->loop->latch)
			: NULL;
	QdLoopSite site = site_at(twin, handover, QD_SITE_READ, copying ? copying : reader);

	qd_hook_before(twin, LLVMIsAPHINode(reader)
							 ? LLVMGetBasicBlockTerminator(handover->loop->latch->ref)
							 : reader);
	if (LLVMIsAConstant(writer))
	{
		qd_hook_access(twin, handover->slot, word_size(twin), site);
		return;
	}

	LLVMValueRef number = qd_site_number(twin, qd_add_site(twin, site));

	number = LLVMBuildSelect(builder, LLVMBuildIsNull(builder, writer, ""), number,
							 LLVMConstNull(twin->all->int32), "");
	QD_HOOK(twin, touch, qd_as_word(twin, handover->slot), word_size(twin), number);
}

static bool
has_operand(LLVMValueRef instruction, LLVMValueRef value)
{
	for (int i = 0; i < LLVMGetNumOperands(instruction); i++)
		if (LLVMGetOperand(instruction, i) == value)
			return true;
	return false;
}

void
qd_hook_handover_reads(QdTwin *twin)
{
	for (size_t i = 0; i < twin->handovers.count; i++)
	{
		const QdHandover *handover = &twin->handovers.items[i];

		for (size_t reader = 0; reader < handover->readers.count; reader++)
			for (size_t copy = 0; copy < handover->copies.count; copy++)
				if (has_operand(handover->readers.items[reader], handover->copies.items[copy]))
					hook_read(twin, handover, handover->readers.items[reader],
							  handover->writers.items[copy]);
	}
}

/* To the loops around this one, the word is new and has been set. */
void
qd_hook_handovers_in(QdTwin *twin, const QdIrLoop *loop)
{
	for (size_t i = 0; i < twin->handovers.count; i++)
	{
		const QdHandover *handover = &twin->handovers.items[i];

		if (handover->loop != loop || handover->counter)
			continue;
		QD_HOOK(twin, declare, qd_as_word(twin, handover->slot), word_size(twin));
		qd_hook_access(twin, handover->slot, word_size(twin),
					   site_at(twin, handover, QD_SITE_WRITE, handover->phi));
	}
}

static void
hook_step(QdTwin *twin, const QdHandover *handover)
{
	QdTwins *all = twin->all;
	const QdIrLoop *loop = handover->loop;
	LLVMValueRef end = LLVMGetBasicBlockTerminator(loop->latch->ref);

	qd_hook_before(twin, handover->phi);

	LLVMValueRef before = LLVMBuildPhi(all->builder, all->int64, "");

	qd_hook_before(twin, end);

	LLVMValueRef next = handed_on(handover);
	LLVMValueRef step = qd_is_ir_pointer(next)
							? LLVMBuildSub(all->builder, qd_as_word(twin, next),
										   qd_as_word(twin, handover->phi), "")
							: qd_as_word(twin, LLVMBuildSub(all->builder, next, handover->phi, ""));

	LLVMAddIncoming(before, (LLVMValueRef[]){LLVMConstNull(all->int64), step},
					(LLVMBasicBlockRef[]){loop->preheader->ref, loop->latch->ref}, 2);
	QD_HOOK(twin, step, qd_site_number(twin, handover->counter), step, before);
}

/* At the latch, or on the way out from a test that comes after the body. */
void
qd_hook_handovers_on(QdTwin *twin, const QdIrLoop *loop, const QdIrBlock *from)
{
	for (size_t i = 0; i < twin->handovers.count; i++)
	{
		const QdHandover *handover = &twin->handovers.items[i];
		const QdIrBlock *giver =
			handover->loop == loop ? qd_block_of(&twin->forest, handed_on(handover)) : NULL;

		if (handover->loop != loop || (giver && !qd_dominates(giver, from)))
			continue;

		/* As in "do { t = u; u = x[i]; } while (...)", where t is used afterwards. */
		if (from == loop->test && handover->later_reader_of_old && qd_loop_holds(loop, giver))
			qd_hook_access(twin, handover->slot, word_size(twin),
						   site_at(twin, handover, QD_SITE_READ, handover->later_reader_of_old));
		if (!handover->counter)
			QD_HOOK(twin, touch, qd_as_word(twin, handover->slot), word_size(twin),
					writer_of(twin, handover, handed_on(handover), from->ref));
		else if (from == loop->latch)
			hook_step(twin, handover);
	}
}

void
qd_hook_handovers_out(QdTwin *twin, const QdIrLoop *loop)
{
	for (size_t i = 0; i < twin->handovers.count; i++)
	{
		const QdHandover *handover = &twin->handovers.items[i];

		if (handover->loop == loop && handover->later_reader)
			qd_hook_access(twin, handover->slot, word_size(twin),
						   site_at(twin, handover, QD_SITE_READ, handover->later_reader));
	}
}
